"""Takes the README's screenshots from the demo: make screenshots"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.browsing import chromium
from support.commands import serving

SHOTS = (("fleet", "", "light", 660), ("pump", "stations/lift/pumps/p1", "dark", 1010))

with serving("demo") as demo, chromium() as browser:
    for name, path, theme, height in SHOTS:
        page = browser.new_page(viewport={"width": 1280, "height": height}, color_scheme=theme, locale="en")
        page.goto(f"{demo.http.base_url}{path}")
        page.locator(".state.runs").first.wait_for()
        page.screenshot(path=Path(__file__).with_name(f"{name}.png"))
