"""Every sentence has its Portuguese, with the same blanks, and no translation outlives its sentence."""

from collections import Counter
from functools import cache
from string import Formatter

import yaml
from babel.messages.extract import extract_from_file
from babel.messages.pofile import escape, read_po

from support.needs import ROOT

KEYWORDS = {"tr": None, "Phrase": None, "trn": (1, 2), "translatable": None}
FOLDERS = ("analytics", "api", "cli", "collector", "model", "service", "simulators", "storage")


def leaves(node):
    if isinstance(node, str):
        return [node]
    return [leaf for inner in (node.values() if isinstance(node, dict) else node) for leaf in leaves(inner)]


@cache
def sentences():
    """Each as its forms, with a file that uses it."""
    found = {}
    for folder in FOLDERS:
        for pattern, method in (("*.py", "python"), ("*.html", "jinja2.ext:babel_extract")):
            for path in (ROOT / folder).rglob(pattern):
                for _, text, *_ in extract_from_file(method, path, KEYWORDS, options={"silent": "false"}):
                    found[forms(text)] = path.relative_to(ROOT)
    for path in (ROOT / "service/texts").glob("*.yaml"):
        found |= {(text,): path.relative_to(ROOT) for text in leaves(yaml.safe_load(path.read_bytes()))}
    return found


@cache
def translations():
    entries = []
    for path in (ROOT / "model/locale/pt_BR").glob("*.po"):
        with path.open("rb") as file:
            entries += [(forms(one.id), forms(one.string), path.name) for one in read_po(file) if one.id]
    return entries


def forms(text):
    return (text,) if isinstance(text, str) else tuple(text)


def blanks(text):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name is not None}


def test_every_sentence_is_translated():
    translated = {english for english, portuguese, _ in translations() if all(portuguese)}
    missing = [
        f"# {path}\nmsgid {' / '.join(map(escape, english))}"
        for english, path in sentences().items()
        if english not in translated
    ]
    assert len(sentences()) > 100 and not missing, "\n".join(missing)


def test_no_translation_is_left_over():
    assert [(name, english) for english, _, name in translations() if english not in sentences()] == []


def test_no_sentence_is_translated_twice():
    counts = Counter(english[0] for english, _, _ in translations())
    assert [(name, english) for english, _, name in translations() if counts[english[0]] > 1] == []


def test_a_translation_fills_the_same_blanks():
    assert [
        english
        for english, portuguese, _ in translations()
        if len(english) != len(portuguese) or blanks(english[-1]) != blanks(portuguese[-1])
    ] == []
