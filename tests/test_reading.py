"""Files and frames as people keep them. data/inputs has a small made-up file of each kind."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import censorfit as cf
from censorfit._cli import main

INPUTS = Path(__file__).parent / "data" / "inputs"
SEVEN = {"shape": 1.436878, "scale": 865.0637}
BOUNDED = {"shape": 1.476669, "scale": 44.20350}
NONDETECTS = {"shape": 1.110936, "scale": 0.6660342}
HOURS = [140, 310, 455, 620, 800, 800, 800]
OUTCOMES = [
    *(
        (name, "", SEVEN)
        for name in (
            "event_ignored.csv",
            "status_fs.csv",
            "status_words.csv",
            "plus_survivors.txt",
            "spaces_words.txt",
            "workbook.xlsx",
        )
    ),
    ("status_12.csv", "--failed-column status --failed-value 2", SEVEN),
    ("qty_ignored.csv", "", {"shape": 0.9726685, "scale": 13294.25}),
    *((f"bounds_{kind}.csv", "", BOUNDED) for kind in ("with_type", "na", "star")),
    ("nondetect_less_than.csv", "--family lognormal", NONDETECTS),
    ("nondetect_flag.csv", "--family lognormal --below-column Censored", NONDETECTS),
    ("peaks.rdb", "--family gev", {"c": -0.1750868, "loc": 477.4646, "scale": 155.7707}),
    ("peaks.rdb", "--family gev --value-column peak_va", {"loc": 477.4646}),
    ("pandas_series.csv", "--family normal", {"loc": 35.5}),
    ("pandas_no_index.csv", "--family normal --value-column 0", {"loc": 35.5}),
    ("unused_word.csv", "--family normal", {"loc": 35.5}),
    ("late_entry.csv", "", {"shape": 0.5590208, "scale": 1.078752}),
    (
        "threshold.csv",
        "--estimate shape loc scale",
        {"shape": 1.721916, "loc": 53.62288, "scale": 28.89334},
    ),
    ("zero_failures.csv", "--shape 2", {"scale_lower_bound": 3002.136}),
]


@pytest.fixture
def run(capsys):
    def run(path, options="", text=False):
        status = main(
            [
                "fit",
                str(path),
                "--family",
                "weibull",
                *options.split(),
                *([] if text else ["--json"]),
            ]
        )
        out, err = capsys.readouterr()
        return status, (out if text or not out else json.loads(out)), err

    return run


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "data.txt").write_bytes(text.encode(encoding))
        return tmp_path / "data.txt"

    return save


@pytest.mark.parametrize(("name", "options", "expected"), OUTCOMES)
def test_each_kind_of_file(run, name, options, expected):
    status, record, _ = run(INPUTS / name, options)
    assert status == 0
    assert {key: record[key] for key in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("separator", [";", "\t", "|", " , "])
@pytest.mark.parametrize(
    ("name", "options", "expected"), [case for case in OUTCOMES if case[0].endswith(".csv")]
)
def test_respelled_files_read_the_same(run, saved, name, options, expected, separator):
    text = (INPUTS / name).read_text().replace(",", separator).replace("\n", "\r\n")
    path = (
        saved(text.upper(), "utf-16")
        if separator == "\t"
        else saved(text.replace(".", ",") if separator == ";" else text.lower(), "utf-8-sig")
    )
    record = run(path, f"{options} --interval wald")[1]
    assert {key: record[key] for key in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "options", "status", "words"),
    [
        ("status_12.csv", "", 2, "--failed-value"),
        ("savetxt.txt", "", 2, "one number or two columns"),
        ("nondetect_flag.csv", "--family lognormal", 0, "--below-column Censored"),
        ("pandas_no_index.csv", "--family normal", 0, "may be the header"),
        ("pandas_no_index.csv", "", 2, "write the limit"),
        ("dotted_thousands.csv", "", 0, "--decimal"),
        ("zero_failures.csv", "", 1, "scale_lower_bound"),
    ],
)
def test_doubtful_files_say_what_settles_them(run, name, options, status, words):
    found, _, err = run(INPUTS / name, options)
    assert (found, words in err) == (status, True)


def table(header, failed, survived, separator=","):
    rows = [
        (failed if hours < 800 else survived).format(hours, i=i)
        for i, hours in enumerate(HOURS, start=1)
    ]
    return "\n".join([header, *rows]).replace(",", separator)


@pytest.mark.parametrize(
    "text",
    [
        table("Time (h),State", "{},f", "{},c"),
        table("Failure_Time,Censoring Indicator", "{},Fail", "{},Suspended"),
        table("Number in State,State F or S,State End Time,Subset ID", "1,F,{},a", "1,S,{},b"),
        table('"","time","status","sex","age"', '"{i}",{},1,F,61', '"{i}",{},0,M,7{i}'),
        table('"time","event"', '"{i}",{},TRUE', '"{i}",{},FALSE', " "),
        table("time,event", "{},T", "{},F"),
        table("Unnamed: 0,duration,observed", "{i},{},1.0", "{i},{},0.0"),
        table("Distance,Failure Mode", "{},Mode {i}", "{},Censored"),
        table("cycles,whatever", "{},Failed", "{},Right"),
        table("remark,result", ",{}", ">,{}"),
        table("value", "{}", "> {}"),
        table("hours,side,failed,weight", "{},Left,yes,7{i}", "{},Right,no,8{i}"),
        table("Start,End,Frequency", "{0},{0},1", "{},*,1"),
        table("left,right", "{0},{0}", "{},Inf"),
        table("start,stop,event", "0,{},1", "0,{},0"),
        table("lower,upper,type", "{},,Exact", ",{},Right"),
        table("specimen,load at break,runout", "s{i},{},0", "s{i},{},1"),
        "time,failures,suspensions\n0,0,0\n140,1,0\n310,1,0\n455,1,0\n620,1,0\n800,0,3",
        "lower,upper,failed,removed\n140,140,1,0\n310,310,1,0\n455,455,1,0\n620,620,1,0\n"
        "620,800,0,3",
        table("hours,failed,marital status", "{},1,single", "{},0,married"),
        "# one\n" * 150 + table("hours,event", "{},1", "{},0"),
    ],
)
def test_what_other_programs_write(saved, text):
    data = cf.read(saved(text))
    assert cf.fit(data, cf.Weibull()).params == pytest.approx(SEVEN | {"loc": 0}, rel=1e-6)
    assert len(data.notes) <= 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("time,cens", "{},1", "{},0"), "programs differ.*--failed-column"),
        (table("time,event", "{},{i}", "{},0"), "--failed-value"),
        (table("time,status", "{},kaputt", "{},heil"), "--failed-value"),
        (table("week,anything", "{},a", "{},b"), "singles out the largest"),
        ("value,d\n1,1\n2,0\n3,1", "programs differ"),
        ("result,CuCen\n1,TRUE\n2,FALSE\n3,TRUE", "--below-column"),
        ("time,failures\n1,20\n2,35", "--count-column"),
        ("lower,upper,type\n5,5,x\n5,5,x\n5,9,Interval\n9,9,Right", "row 2.*not a known status"),
        ("value,entry\n5,1\n6,NA\n7,2", "row 3: entry"),
        (table("time,status", "{},F", "{},X"), "row 6.*not a known status"),
        (table("time,status", "{},F", "{},"), "row 6.*empty"),
        (table("value,failed,n", "{},1,1", "{},0,20"), "--count-column"),
        (table("value,failed,start", "{},1,{i}", "{},0,20"), "--entry-column"),
        (table("start,end,event", "1,{},1", "2,{},0"), "--lower-column"),
        (table("time,life", "{},3", "{},4"), "--value-column"),
        (table("value,failed,status", "{},1,S", "{},0,F"), "do not go together"),
        (table("value,failed", "{},1", "{}+,1"), "row 6.*marked as censored"),
        (table("value,status", "{},F", "{},Interval"), "--lower-column"),
        (table("value,entry", "{},200", "{},0"), "row 2.*entry"),
    ],
)
def test_a_column_that_may_matter_stops_the_reading(saved, text, message):
    with pytest.raises(ValueError, match=message):
        cf.read(saved(text))


def test_a_column_can_be_ignored(run, saved):
    path = saved(table("value,failed,n", "{},1,1", "{},0,20"))
    assert run(path, "--ignore-column n")[1]["scale"] == pytest.approx(SEVEN["scale"])


def test_a_named_status_leaves_room_for_non_detects():
    frame = {"value": [1, 2, 3], "ok": [1, 1, 0], "nondetect": [1, 0, 0], "status": [1, 2, 2]}
    assert_array_equal(cf.read(frame, failed="ok").lower, [-np.inf, 2, 3])


def test_peak_codes_and_missing_peaks(saved):
    data = cf.read(
        saved(
            "#\npeak_dt\tpeak_va\tpeak_cd\n10d\t8s\t33s\n2001\t412\n2002\t\t\n2003\t50\t2,4\n"
            "2004\t900\t8\n"
        )
    )
    assert_array_equal([data.lower, data.upper], [[412, -np.inf, 900], [412, 50, np.inf]])


def test_summaries_say_how_the_data_were_read(run):
    options = "--quantiles 0.1 --reliability 10 --return-periods 100"
    record, text = (run(INPUTS / "bounds_na.csv", options, text)[1] for text in (False, True))
    assert record["data"] == {
        "failures": 0,
        "survivors": 40,
        "below": 2,
        "intervals": 7,
        "truncated": 0,
    }
    assert "0 failures, 40 survivors, 2 below a limit, 7 intervals" in text
    fit = cf.fit(cf.read(INPUTS / "bounds_na.csv"), cf.Weibull())
    for key, method, at in (
        ("quantiles", "quantile", 0.1),
        ("reliability", "reliability", 10),
        ("return_levels", "return_level", 100),
    ):
        (row,) = record[key]
        assert [row["estimate"], row["low"], row["high"]] == [
            getattr(fit, method)(at),
            *getattr(fit, f"{method}_interval")(at),
        ]
        assert f"{method.replace('_', ' ')}({at})" in text


def test_a_wild_end_prints_short(run, saved):
    text = run(saved("value,censored,count\n1,0,1\n900,0,1\n1000,1,5000"), text=True)[1]
    assert max(map(len, text.replace("log-likelihood", "").split())) <= 11


def test_the_library_warns_of_a_doubt_and_keeps_the_note():
    with pytest.warns(cf.FitWarning, match="below="):
        data = cf.read(INPUTS / "nondetect_flag.csv")
    assert "below-column" in repr(cf.fit(pickle.loads(pickle.dumps(data)), cf.LogNormal()))


def test_read_brings_the_scheme():
    data = cf.read({"value": [1, 2, 4.0], "rank": [1, 2, 5]}, n=6)
    assert (cf.fit(data, cf.Weibull()).scheme, data.n) == (cf.MultiplyTypeII("1 2 5", 6), 6)


class TestWorkbooks:
    def test_a_title_a_margin_and_two_sheets(self, tmp_path):
        book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
        for row in [
            ["", "Test 7"],
            [],
            ["", "Hours", "Failed"],
            *(["", h, h < 800] for h in HOURS),
        ]:
            book.active.append(row)
        book.create_sheet("other").append(["notes"])
        book.save(path)
        with pytest.raises(ValueError, match="--sheet"):
            cf.read(path)
        assert cf.fit(cf.read(path, sheet="sheet"), cf.Weibull()).shape == pytest.approx(
            SEVEN["shape"]
        )

    def test_one_that_unpacks_past_the_limit_is_refused(self, tmp_path):
        with zipfile.ZipFile(
            tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive:
            archive.writestr("xl/worksheets/sheet1.xml", bytes(200_000_001))
        with pytest.raises(ValueError, match="limit"):
            cf.read(tmp_path / "big.xlsx")

    def test_one_far_cell_is_refused(self, tmp_path):
        book = openpyxl.Workbook()
        book.active["A1"] = book.active["XFD1048576"] = 1
        book.save(tmp_path / "far.xlsx")
        with pytest.raises(ValueError, match="limit"):
            cf.read(tmp_path / "far.xlsx")

    def test_damaged_ones_are_read_or_refused(self, tmp_path):
        raw, rng, outcomes = (
            (INPUTS / "workbook.xlsx").read_bytes(),
            np.random.default_rng(1),
            set(),
        )
        for place in rng.integers(len(raw), size=150):
            (tmp_path / "bad.xlsx").write_bytes(raw[:place] + b"\xff" + raw[place + 1 :])
            try:
                outcomes.add(tuple(cf.read(tmp_path / "bad.xlsx").lower))
            except ValueError:
                outcomes.add("refused")
        assert outcomes == {"refused", tuple(HOURS)}


class TestFramesAndArrays:
    frame = pd.DataFrame({"time": HOURS, "status": list("FFFFSSS")})
    grid = np.random.default_rng(1).gumbel(size=(30, 4, 5))

    @pytest.mark.parametrize(
        "status",
        [
            list("FFFFSSS"),
            [1, 1, 1, 1, 0, 0, 0],
            pd.array([True] * 4 + [False] * 3),
            pd.Categorical(list("FFFFCCC")),
        ],
    )
    def test_a_frame_with_known_columns_is_one_sample(self, status):
        assert cf.fit(self.frame.assign(status=status), cf.Weibull()).scale == pytest.approx(
            SEVEN["scale"]
        )

    def test_read_takes_names(self):
        data = cf.read(self.frame.set_axis(["a", "b"], axis=1), value="a", failed="b")
        assert cf.fit(data, cf.Weibull()).shape == pytest.approx(SEVEN["shape"])

    def test_one_column_is_one_sample(self):
        assert cf.fit(
            pd.DataFrame({"anything": [1.125, 2, 400.0]}), cf.Normal()
        ).loc == pytest.approx(134.375)

    def test_a_tall_frame_warns_unless_the_axis_is_given(self):
        frame = pd.DataFrame(self.grid[:, 0, :2], columns=["a", "b"])
        with pytest.warns(cf.FitWarning, match="axis"):
            cf.fit(frame, cf.Normal())
        assert cf.fit(frame, cf.Normal(), axis=0).to_pandas()["loc"].to_dict() == pytest.approx(
            frame.mean().to_dict()
        )

    def test_results_keep_the_index(self):
        frame = pd.DataFrame(self.grid[:3].reshape(3, -1), index=[2, 0, 1])
        fits = cf.fit(frame, cf.Normal())
        assert_allclose(frame.assign(found=fits.to_pandas()["loc"]).found, frame.mean(axis=1))
        assert_array_equal(fits.reliability(pd.Series([0, 1, 2.0])), fits.reliability([2, 0, 1]))

    def test_series_are_paired_by_label(self):
        times, failed = self.frame.time, self.frame.status == "F"
        assert_array_equal(
            cf.Censored.from_times(times, failed[::-1]).upper, [*HOURS[:4], *[np.inf] * 3]
        )
        assert_allclose(cf.Normal().cdf(times, times[::-1]), 0.5)
        with pytest.raises(ValueError, match="labels"):
            cf.Censored(pd.Series([1, 2, 3], list("aab")), pd.Series([3, 4, 5], list("baa")))

    @pytest.mark.parametrize(
        "wrap",
        [list, tuple, lambda rows: [rows], lambda rows: [list(row) for row in rows], np.ma.array],
    )
    def test_masks_are_honoured_in_every_container(self, wrap):
        rows = [np.ma.masked_equal([1.0, 2, 6, -999], -999), np.ma.array([1.0, 2, 3, 6])]
        assert_allclose(cf.fit(wrap(rows), cf.Normal(), nan_policy="omit").loc.ravel(), [3, 3])
        with pytest.warns(cf.FitWarning, match="INVALID_DATA"):
            cf.fit(wrap(rows), cf.Normal())

    def test_object_booleans_and_an_array_as_size(self):
        assert (
            cf.Censored.from_times([1, 2], np.array([np.True_, np.False_], dtype=object)).upper[1]
            == np.inf
        )
        assert cf.sample(cf.Normal(), cf.Progressive("0*4"), np.array([2, 3])).shape == (2, 3, 4)

    def test_a_wrapped_scipy_distribution_pickles(self):
        frozen = cf.fit(HOURS, cf.ExponentiatedExtremeValue(2)).to_scipy()
        assert pickle.load(io.BytesIO(pickle.dumps(frozen))).cdf(500) == frozen.cdf(500)

    @pytest.mark.parametrize(
        ("family", "method"),
        [(cf.GEV(), "mle"), (cf.Gumbel(), "amle"), (cf.GEV(), "lmoments"), (cf.Gumbel(), "mps")],
    )
    def test_a_grid_with_gaps_is_fitted_record_by_record(self, family, method):
        grid = np.where(np.random.default_rng(2).random(self.grid.shape) < 0.1, np.nan, self.grid)
        fits = cf.fit(grid, family, method=method, axis=0, nan_policy="omit")
        one = cf.fit(grid[:, 2, 3], family, method=method, nan_policy="omit")
        assert fits.scale[2, 3] == pytest.approx(one.scale, rel=1e-7)
        assert fits.stderr["loc"][2, 3] == pytest.approx(one.stderr["loc"], rel=1e-5)
        assert_allclose(
            np.array(fits.quantile_interval(0.9, replications=199))[:, 2, 3],
            one.quantile_interval(0.9, replications=199),
            rtol=1e-5,
        )
