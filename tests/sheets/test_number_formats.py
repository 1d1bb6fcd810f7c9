import pytest

from seimei.sheets.number_formats import is_plain, number_text


# The first eight are examples in Microsoft's "Review guidelines for customizing a number format".
@pytest.mark.parametrize(
    ("value", "pattern", "text"),
    [
        (1234.59, "####.#", "1234.6"),
        (8.9, "#.000", "8.900"),
        (0.631, "0.#", "0.6"),
        (12, "#.0#", "12.0"),
        (1234.568, "#.0#", "1234.57"),
        (12000, "#,###", "12,000"),
        (12000, "#,", "12"),
        (12200000, "0.0,,", "12.2"),
        (1.005, "0.00", "1.01"),
        (2.5, "0", "3"),
        (0.1234, "0.0%", "12.3%"),
        (-1234.46, '#,##0.0;"△ "#,##0.0', "△ 1,234.5"),
        (-1234.46, "#,##0_ ", "-1,234"),
        (-0.001, "#,##0.0_ ", "0.0"),
        (0, "0;[Red]\\-0;\\-", "-"),
        (81.234, '0.00"年"', "81.23年"),
        (12200000, "0.00E+00", "1.22E+07"),
        (0.1 + 0.2, "General", "0.3"),
    ],
)
def test_a_number_is_shown_as_a_spreadsheet_shows_it(value, pattern, text):
    assert (is_plain(pattern), number_text(value, pattern)) == (True, text)


@pytest.mark.parametrize("pattern", ["yyyy/m/d", "# ?/?", "[>100]0;0.0", "000-0000", "[DBNum1]General"])
def test_other_formats_are_told_apart(pattern):
    assert not is_plain(pattern)
