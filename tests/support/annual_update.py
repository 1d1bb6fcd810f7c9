"""Takes a workbook through all that an office does with it after the build."""

import json

import pytest

from tests.support.workbooks import saved


def assert_annual_update_works(seimei, built, files, folder):
    """It audits clean, rolls over without files and with `files`, compares and publishes."""

    def output_of(*arguments):
        run = seimei(*arguments, "--json")
        assert run.status == 0, run.err or run.out
        return json.loads(run.out)

    old, empty, new = saved(built, folder), folder / "empty.xlsx", folder / "new.xlsx"
    assert output_of("audit", old)["findings"] == []
    output_of("rollover", old, "-o", empty)
    assert output_of("audit", empty)["findings"] == []
    assert None not in output_of("rollover", old, *files, "-o", new)["results"].values()
    split = output_of("compare", old, new)["split"]
    assert sum(split["by_cause"].values()) == pytest.approx(split["change"], abs=1e-9)
    assert output_of("publish", old, "-o", folder / "published", "--no-pdf")["refusals"] == []
