from gis import Log, run
from weather import HARMONIE, real


def test_inspect_describes_even_an_ambiguous_file():
    log = Log()
    result = run("chd:inspect", log, INPUT=real(HARMONIE))
    assert (result["STEPS"], result["CELLS"], result["MISSING_SHARE"]) == (800, 52 * 34, 0)
    with open(result["OUTPUT"], encoding="utf-8") as page:
        for text in (page.read(), log.text):
            for fact in ("several variables", "v10", "52 × 34 cells", "2026-04-05 21:00:00", "uneven steps", "5.4 MB"):
                assert fact in text
