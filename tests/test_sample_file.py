import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import censorfit as cf
from censorfit._cli.sample_file import read_sample

VALUES = [0.19, 2.78, 1234.5]
CLEAN = "value,rank\n0.19,1\n2.78,2\n1234.5,5\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "sample.csv"

    def read(content, columns=(), **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_sample(str(path), dict(columns), **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        EUROPEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("Prüfung bei 34 °C;\n;\n" + EUROPEAN).encode("cp1252"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n , \n")),
        *(CLEAN.replace(",", separator) for separator in ("\t", ";", " , ", "|", "   ")),
        EUROPEAN.replace(";", "\t"),
        CLEAN.upper(),
        "sep=;\n" + EUROPEAN.replace("1234", "1.234"),
        "Time value of the 2024 test, by rank\n" + CLEAN,
        'unit,"Rank","Value"\nc,5,"1,234.5"\na,1,1.9e-1\n# checked\nb,2.0,2.78',
    ],
)
def test_files_as_people_save_them(read, content):
    sample = read(content, n=6)
    assert (sample.data.tolist(), sample.scheme) == (VALUES, cf.MultiplyTypeII("1 2 5", 6))


@pytest.mark.parametrize("heading", ["", "Value\n", "minutes\n", "Test 7, 34 kV\n\nTime (min)\n"])
@pytest.mark.parametrize("body", ["0.19\n2.78\n1234.5", "0,19\n2,78\n1234,50\n4,05\n"])
def test_one_column(read, heading, body):
    sample = read(heading + body)
    assert (sample.data.tolist()[:3], sample.scheme) == (VALUES, None)
    assert bool(sample.notes) == (heading not in ("", "Value\n"))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("value,censored,count\n1,0,1\n2,TRUE,3", {}),
        ("hours,broke,count\n1,yes,1\n2,0,3", {"value": "Hours", "failed": "broke"}),
        ("lower,upper,count\n1,1,1\n2,,3", {}),
        ("Count;Lower;Upper\n1;1,0;1\n3;2;Inf", {}),
    ],
)
def test_censored_layouts(read, content, columns):
    assert_array_equal(read(content, columns).data._table, [[1, 1, 1], [2, np.inf, 3]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("value\n", "no data"),
        ("value\n1\nn/a\n3", "row 3.*'n/a'"),
        ("NA\n1\n3", "row 1.*'NA'"),
        ("O.19\n1\n3", "row 1.*'O.19'"),
        ("value\n1\n1e999", "row 3"),
        ("value,censored\n1,0\n,1", "row 3: value is empty"),
        ("value,censored\n1,0\n2", "row 3: censored is empty"),
        ("value,censored\n1,0\n2,2", "row 3.*from 0 to 1"),
        ("value,censored\n1,0\n2,5,1", "row 3 has 3 fields"),
        ("value\n1,234\n2,500", "row 2.*decimals or thousands"),
        ("value\n1.5\n2,5", "row 2.*point.*row 3.*comma"),
        ("12,0\n15,1", "row 1.*one number or two columns"),
        ("a,b\n12.5,3.5\n15.5,1.5", "no column is named 'value'"),
        ("value,value\n1,2", "2 columns named"),
        ("value,rank,censored\n1,1,0", "do not go together"),
        ("value,rank\n1,1", "needs --n"),
        ("value,removed\n2,0\n1,0", "row 3.*in order"),
        ("lower,upper\n1,2\n4,3", "row 3.*above the upper"),
        ("unit,value\na,1\nb,2\nTotal,3", "row 4.*summary"),
        ('value,note\n1,"open\n2,x\n3,y"\n4,z', "row 2.*quotation"),
        ("1\n2\nvalue\n3\n4", "row [13]"),
        ("value\n1\n2\nvalue\n3", "row 4"),
        (b"PK\x03\x04", "save the data as CSV"),
    ],
)
def test_wrong_or_ambiguous_files_name_the_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_an_option_settles_the_decimal_mark(read):
    assert [read("1,234\n2,500", decimal=mark).data[0] for mark in ",."] == [1.234, 1234]


@settings(max_examples=1500)
@given(
    st.lists(
        st.sampled_from(
            [
                "value",
                "rank",
                "lower",
                "upper",
                "count",
                *("time", "status", "entry", "type", "qty", "F", "S", "Left", "NA", "5s", *"<>+*"),
                "1",
                "25",
                "0",
                "e",
                "#",
                *'\n\n\n,;.-"\t \r\0',
            ]
        )
    ).map("".join)
    | st.binary()
)
def test_fuzzed_files_are_read_or_refused(read, content):
    try:
        data = read(content).data
    except ValueError:
        return
    assert isinstance(data, cf.Censored) or np.isfinite(data).all()


def test_a_blank_row_in_a_single_column_is_noted(read):
    sample = read('value\n0.19\n""\n2.78\n\n1234.5\n\n')
    assert_array_equal(sample.data, VALUES)
    assert sample.notes == ["blank rows among the values: 2, from row 3"]
