import copy
import json

from hypothesis import given
from hypothesis import strategies as st

from pumpwatch.collector.modbus.errors import exception_error
from pumpwatch.model.phrases import Phrase, in_a_row, retold, stored
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.model.times import describe_duration

BRAZILIAN = Reader("pt-BR")


def through_json(text):
    return json.loads(json.dumps(stored(text)))


def test_a_phrase_is_english_until_it_is_retold_with_all_its_parts():
    late = Phrase(
        "no answer within {waited}. Check unit_id, the wiring and the power.", waited=describe_duration(1500)
    )
    both = in_a_row([str(exception_error(6)), late], Phrase(" or "))
    assert (
        both == "the device is busy (exception 6). or "
        "no answer within 1.5 s. Check unit_id, the wiring and the power."
    )
    kept = both, through_json(both), copy.deepcopy(both)
    with written_for(BRAZILIAN):
        assert set(map(retold, kept)) == {
            "o dispositivo está ocupado (exceção 6). ou "
            "sem resposta em 1,5 s. Verifique o unit_id, a fiação e a alimentação."
        }


@given(st.text(alphabet='{}0.,%ab é"<', max_size=12))
def test_what_a_user_wrote_stays_as_it_is(name):
    kept = through_json(in_a_row([Phrase('at "{path}"', path=name), name]))
    with written_for(BRAZILIAN):
        assert (retold(kept), retold(through_json(name))) == (f'em "{name}" {name}', name)
