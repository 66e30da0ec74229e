import json

import jsonschema
import pytest
import yaml

from pumpwatch.model.errors import InputError
from pumpwatch.model.site.json_schema import site_schema
from pumpwatch.service.workspace import SiteFile
from support.needs import ROOT
from support.sites import P1, one_pump, write_site

SITE = """\
timezone: America/Sao_Paulo
devices:
  plc:
    modbus: tcp://127.0.0.1:5021
    points:
      flow: {holding: 100, type: f32, order: CDAB, unit: L/s}
tariffs:
  blue:
    periods:
      peak: {days: mon-fri, from: 18:00, to: "21:00", energy_price: 0.92}
      off_peak: {energy_price: 0.48}
stations:
  north:
    name: Estação Norte
    tariff: blue
    pumps:
      p1:
        motor: {power: 100 cv, frequency: 60}
        head: {well_depth: 118 ft, pipes: [{length: 96.4, diameter: 100 mm}]}
        signals: {flow: plc.flow}
        limits: [{signal: discharge_pressure, above: 73 psi}]
      1.10:
      no: {}
"""


@pytest.fixture
def read(tmp_path):
    return lambda settings, **environment: SiteFile(write_site(tmp_path, settings), environment).read()


def mistakes(read, settings):
    with pytest.raises(InputError) as raised:
        read(settings)
    return [line.rpartition("site.yaml:")[2] for line in str(raised.value).splitlines()]


def test_units_are_converted_at_load(read):
    pump = read(SITE).pump(P1)
    assert pump.motor.power == pytest.approx(73.55, abs=0.001)
    assert pump.head[0].well_depth == pytest.approx(118 * 0.3048)
    assert pump.head[0].pipes[0].diameter == pytest.approx(0.1)
    assert pump.limits[0].above == pytest.approx(51.3, abs=0.05)


def test_yaml_does_not_turn_names_and_hours_into_numbers(read):
    site = read(SITE)
    assert list(site.stations["north"].pumps) == ["p1", "1.10", "no"]
    assert site.tariffs["blue"][0].periods["peak"].start == 18 * 60


def test_all_mistakes_are_listed_with_line_key_and_near_match(read):
    wrong = SITE.replace("plc.flow", "plc.flwo").replace("motor:", "moter:").replace("Sao_Paulo", "Sao_Paolo")
    assert mistakes(read, wrong.replace("tariff: blue", "tariff: bleu")) == [
        '1  timezone: there is no time zone "America/Sao_Paolo". Did you mean "America/Sao_Paulo"?',
        '15  stations.north.tariff: there is no tariff "bleu". Did you mean "blue"?',
        '18  stations.north.pumps.p1.moter: unknown key. Did you mean "motor"?',
        '20  stations.north.pumps.p1.signals.flow: device "plc" has no point "flwo". Did you mean "flow"?',
    ]


@pytest.mark.parametrize(
    ("right", "wrong", "line", "says"),
    [
        ("100 cv", "100 psi", 18, "cannot be converted to kW"),
        ("100 cv", '"7,5"', 18, "decimal point"),
        ("0.48", "0,48", 11, "decimal point"),
        ("100 mm", "100", 19, 'write "100 mm"'),
        ("unit: L/s", "unit: kW", 20, "cannot feed flow"),
        ("      no: {}", "      p1: {}", 23, "p1"),
        ("18:00", "18:10", 10, "quarter of an hour"),
        ("    tariff: blue", "\ttariff: blue", 15, "tab"),
        ("5021", "${PLC_PORT}", 4, "PLC_PORT"),
    ],
)
def test_a_mistake_names_its_line_and_cause(read, right, wrong, line, says):
    (mistake,) = mistakes(read, SITE.replace(right, wrong))
    assert mistake.startswith(f"{line} ") and says in mistake


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it_reads_the_same(read, tmp_path, encoding):
    clean = read(SITE)
    (tmp_path / "site.yaml").write_bytes(SITE.replace("\n", "\r\n").encode(encoding))
    assert SiteFile(tmp_path / "site.yaml", {}).read() == clean


def test_another_code_page_is_not_guessed_at(tmp_path):
    (tmp_path / "site.yaml").write_bytes(SITE.replace("Estação Norte", "Северная").encode("cp1251"))
    with pytest.raises(InputError, match=r"site\.yaml:14 .* Save the file as UTF-8"):
        SiteFile(tmp_path / "site.yaml", {}).read()


def test_the_environment_is_read_and_a_secret_is_never_repeated(read):
    assert read(SITE.replace("5021", "${PORT}"), PORT="502").devices["plc"].modbus.endswith(":502")
    devices = {"logger": {"mqtt": "mqt://user:hunter22@host", "topic": "a"}}
    assert "hunter22" not in "".join(mistakes(read, one_pump(devices=devices)))


def test_a_file_that_multiplies_itself_is_refused(read):
    levels = "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 10)}]\n" for n in range(12))
    with pytest.raises(InputError, match=r"site\.yaml: more than 2,000,000 keys and values"):
        read(f"a0: &a0 [1]\n{levels}")


def test_the_published_schema_is_current():
    published = json.loads((ROOT / "docs/site.schema.json").read_text(encoding="utf-8"))
    assert published == site_schema(), "run: pumpwatch schema > docs/site.schema.json"


def test_the_schema_accepts_real_files_and_catches_a_typo():
    validator = jsonschema.Draft202012Validator(site_schema())
    demo = (ROOT / "simulators/demo.yaml").read_text(encoding="utf-8")
    validator.validate(yaml.safe_load(demo))
    validator.validate(yaml.safe_load("{timezone: UTC, stations: {north: {pumps: {p1: }}}}"))
    assert not validator.is_valid(yaml.safe_load(demo.replace("motor:", "moter:")))


@pytest.mark.parametrize(
    "device",
    [
        "\n    password: !hunter2\n",
        "\n    password: &hunter2\n",
        "\n    password: *hunter2\n",
        "\n    password: !hunter2 x\n",
        "\n    password: !a!hunter2\n",
        "{mqtt: mqtt://127.0.0.1, topic: t, user: a, password: &hunter2}",
        "{mqtt: mqtt://127.0.0.1, topic: t, user: a, password: !hunter2}",
        "{mqtt: mqtt://127.0.0.1, topic: t, user: a, password: ab,hunter2}",
        "{mqtt: mqtt://127.0.0.1, topic: t, user: a, password: ab,cd,hunter2,hunter2}",
        "{mqtt: mqtt://a:ab,hunter2@127.0.0.1, topic: t}",
        "{mqtt: mqtt://a:12,hunter2@127.0.0.1:1883, topic: t}",
        "{mqtt: mqtts://127.0.0.1, topic: t, tls: {certificate: c, key_password: ab,hunter2}}",
        "{http: post, token: ab,hunter2}",
    ],
)
def test_a_password_that_yaml_takes_apart_is_refused_and_not_repeated(read, device):
    said = "\n".join(mistakes(read, SITE.replace("devices:\n", f"devices:\n  logger: {device}\n")))
    assert "in quotes" in said and "hunter2" not in said


def test_quoted_passwords_anchors_and_the_names_of_other_unknown_keys_are_as_written(read):
    def site(keys):
        return SITE.replace("devices:\n", f"devices:\n  d: {{mqtt: mqtt://127.0.0.1:1883, {keys}}}\n")

    device = read(site('topic: &name t, user: *name, password: "!a,&b", tls')).devices["d"]
    assert (device.user, device.password) == ("t", "!a,&b")
    assert "d.topik: unknown key" in "".join(mistakes(read, site("topik, user: a")))
    assert "d.topik: unknown key" in "".join(mistakes(read, site("user: a, password: b, topik: t")))


def with_a_logger(keys):
    """Its last key is on line 6."""
    logger = f"  logger:\n    mqtt: mqtt://a@127.0.0.1\n    time: ts\n    {keys}\n"
    return SITE.replace("devices:\n", f"devices:\n{logger}")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "keys",
    [
        "password: #hunter2\n    topic: t",
        '"password" :\t#hunter2\n    topic: t',
        "user: #hunter2\n    topic: t",
        "topic: #",
        "match: {é: a, name: #hunter2\n      }\n    topic: t",
        "tls: {certificate: c, key_password: #hunter2}\n    topic: t",
    ],
)
def test_a_value_that_yaml_takes_for_a_comment_is_refused_and_not_repeated(tmp_path, keys, line_end):
    (tmp_path / "site.yaml").write_bytes(with_a_logger(keys).replace("\n", line_end).encode())
    (mistake,) = mistakes(SiteFile.read, SiteFile(tmp_path / "site.yaml", {}))
    assert mistake.startswith("6 ") and "in quotes" in mistake and "hunter2" not in mistake


@pytest.mark.parametrize(
    ("right", "wrong", "line"),
    [("Estação Norte", "Poço #3", 14), ("    tariff: blue", "    signals:\n      - #plc", 16)],
)
def test_a_name_or_an_item_is_not_cut_at_a_hash(read, right, wrong, line):
    assert any(
        one.startswith(f"{line} ") and "in quotes" in one
        for one in mistakes(read, SITE.replace(right, wrong))
    )


@pytest.mark.parametrize(
    ("written", "password"),
    [
        ('"#abc" #ours', "#abc"),
        ("ab#c", "ab#c"),
        ("abc  # ours", "abc"),
        ("abc #ours", "abc"),
        ("# none yet", None),
        ("${SECRET} #ours", "#abc"),
        ("\n    # none yet", None),
    ],
)
def test_comments_that_take_nothing_away_are_passed_over(read, written, password):
    text = with_a_logger(f"password: {written}\n    topic: t #ours\n    user:  # none")
    site = read(text.replace("stations:", "stations: #ours").replace("1.10:", "1.10: #spare"), SECRET="#abc")
    assert site.devices["logger"].password == password and "1.10" in site.stations["north"].pumps


def test_a_decimal_comma_in_a_tariff_on_one_line_is_refused(read):
    tariff = "  flat: {demand_price: 19,5, periods: {all: {energy_price: 1}}}\n"
    (mistake,) = mistakes(read, SITE.replace("tariffs:\n", f"tariffs:\n{tariff}"))
    assert mistake.startswith("8 ") and "decimal point" in mistake
