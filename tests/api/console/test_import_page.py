"""The import page: what it says of a file, and that its own controls can mend whatever it asks for."""

import html
import re
from datetime import UTC

import pytest
from pytest import approx
from xlsxwriter import Workbook

from pumpwatch.collector.files import ReadOptions
from pumpwatch.model.errors import InputError
from pumpwatch.service.history import importing
from support.sites import P1, one_pump


class Review:
    """The page after a file was dropped, and its form as a browser would send it."""

    def __init__(self, client, content, to="north/p1"):
        self._client = client
        self._show(client.post(f"/import?to={to}&name=log.csv", content=content))

    def send(self, action="check", **changes):
        fields = {}
        for name, options in re.findall(r'<select name="(\w+)"(.*?)</select>', self.text, re.DOTALL):
            fields.setdefault(name, []).append("".join(re.findall(r'value="(\w*)" selected', options)))
        for name, value in re.findall(r'<input [^>]*?name="(\w+)"[^>]*?value="([^"]*)"', self.text):
            fields.setdefault(name, []).append(html.unescape(value))
        self._show(self._client.post(self._address, data=fields | changes | {"action": action}))

    @property
    def said(self):
        return html.unescape(" ".join(re.findall(r'class="problem"[^>]*>(.*?)</p>', self.text)))

    @property
    def marked(self):
        return re.findall(r'name="(\w+)" aria-invalid="true"', self.text)

    def _show(self, answer):
        assert answer.is_success, answer.text
        if answer.url.path.startswith("/import/"):
            self._address = answer.url.path
            self._client.app.state.uploads.find(self._address.rpartition("/")[2]).wait(60)
            answer = self._client.get(self._address)
        self.text = answer.text.partition("<main")[2].partition("</main>")[0]


def hourly(headings, *rows):
    return f"time,{headings}\n" + "".join(f"2025-06-02 {hour:02}:00,{row}\n" for hour, row in enumerate(rows))


@pytest.fixture
def site(bench):
    return bench(one_pump())


@pytest.mark.parametrize(
    ("content", "flag", "control", "marked"),
    [
        ("time,power [kW]\n10:00,1\n10:01,2\n", "--date 2025-03-01", "First day, for times alone", ["day"]),
        ("time,power [kW]\n03/04/2025 10:00,1\n", "--date-order mdy", "Order of dates", ["date_order"]),
        ("time;power [kW]\n2025-06-02 10:00;1,234\n", "--decimal comma", "Decimal mark", ["decimal"]),
        (hourly("energy [kWh]", 5, 4, 5, 4, 5, 4), "--per-row ending", "Energy and volume", ["per_row"]),
        (hourly("Vazão", 1), '--map "flow=Vazão:UNIT"', "Unit in the file", ["unit"]),
        (hourly("X1", 1), '--map "flow=COLUMN:m3/h"', "Holds", ["signal"]),
        (hourly("P2 power [kW],P3 power [kW]", "1,2"), "--to", "Import to", []),
    ],
)
def test_a_message_names_a_flag_or_the_pages_own_control(
    site, client_of, tmp_path, content, flag, control, marked
):
    (path := tmp_path / "log.csv").write_text(content, "utf-8")
    with pytest.raises(InputError, match=re.escape(flag)):
        importing.import_file(site, path, P1, ReadOptions(UTC))
    review = Review(client_of(site), content)
    assert f"“{control}”" in review.said and "--" not in review.text
    assert review.marked == marked


def test_a_column_that_is_not_recognised_shows_its_first_values_as_text(site, client_of):
    review = Review(client_of(site), hourly("power [kW],JT-104,Remark", "1,0,", "1,0,<b>", "1,20.5,"))
    assert re.findall("<samp>(.*?)</samp>", review.text) == ["1", "0", "20.5", "&lt;b&gt;"]


@pytest.mark.parametrize(("signals", "volume"), [(["flow", ""], 20), (["", "flow"], 60)])
def test_either_of_two_columns_with_one_heading_can_be_chosen(site, client_of, signals, volume):
    review = Review(client_of(site), hourly("Flow (m3/h),Flow (m3/h)", "10,30", "10,30"))
    assert "could each be flow" in review.said
    review.send("import", signal=signals)
    assert site.report().volume_m3 == approx(volume)


def test_another_pumps_column_is_not_offered_as_the_stations(site, client_of):
    review = Review(client_of(site), hourly("P1 flow,P9 power [kW]", "10,30", "10,30"), to="north")
    review.send("import", unit=["m3/h", "kW"])
    assert (site.report().volume_m3, site.report(site.site.find("north")).energy_kwh) == (approx(20), None)


def test_use_per_row_outlasts_a_change_to_another_column(site, client_of):
    review = Review(client_of(site), hourly("energy [kWh],X1", *["5,1", "4,1"] * 3))
    review.send(per_row="starting")
    review.send("import", signal=["energy", "flow"], unit=["kWh", "m3/h"])
    assert (site.report().energy_kwh, site.report().volume_m3) == (approx(27), approx(6))


def test_another_sheet_is_shown_afresh_before_it_is_imported(site, client_of, tmp_path):
    with Workbook(path := tmp_path / "book.xlsx") as book:
        for name, heading in (("A", "X1 [kW]"), ("B", "X2 [kW]")):
            sheet = book.add_worksheet(name)
            for line, row in enumerate([("time", heading), ("2025-06-02 00:00", 7), ("2025-06-02 01:00", 7)]):
                sheet.write_row(line, 0, row)
    review = Review(client_of(site), path.read_bytes())
    review.send(signal=["power"])
    review.send("import", sheet="B")
    assert "X2 [kW]" in review.text and site.report().energy_kwh is None
    review.send("import", signal=["power"])
    assert site.report().energy_kwh == approx(14)
