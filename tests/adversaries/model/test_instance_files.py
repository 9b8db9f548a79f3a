"""Instances and traces read the same however they were saved, and bad ones name their place and cause."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries.algorithms import exact
from adversaries.model import instance_files, rationals, traces
from adversaries.model.instance import Action, Instance, Repeat
from verify.errors import InputError

INSTANCE = """{"format": 1, "rho": "1/4", "beta": "1/5", "eta": "3/100", "note": {"by": "café", "x": 0.5},
 "requests": [[{"reward": "0", "consumption": ["-1/4"]},
               {"reward": "0.7", "consumption": ["1"]}],
              [{"reward": "0", "consumption": ["-1"]}]],
 "sequence": [0, {"repeat": 100, "sequence": [0, 1]}]}
"""
TRACE = """round,action,reward,cpu,mémoire
1,serve,0.8,0.5,0.25
1,void,0,-0.2,-0.3
2,serve,0.1,0.4,-0.1
3,serve,0.1,0.4,-0.1
"""
EXPECTED = Instance(
    rho="1/4",
    beta="0.2",
    eta=1,
    requests=[
        [Action(0, [-0.2, -0.3]), Action(0.8, [0.5, 0.25])],
        [Action(0, [-0.2, -0.2]), Action(0.1, [0.4, -0.1])],
    ],
    sequence=[0, 1, 1],
)
SAVINGS = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\n"), ("cp1252", "\r")]


@pytest.fixture
def read(tmp_path):
    def read(text, suffix, encoding="utf-8", **given):
        path = tmp_path / f"données du jour{suffix}"
        path.write_bytes(text.encode(encoding))
        if suffix == ".json":
            return instance_files.load(path, **given)
        return traces.load(path, rho="1/4", beta="0.2", eta=1)

    return read


@pytest.mark.parametrize(("encoding", "line_end"), SAVINGS)
def test_encodings_and_line_ends(read, encoding, line_end):
    instance = read(INSTANCE.replace("\n", line_end), ".json", encoding)
    assert (instance.horizon, instance.counts(), instance.eta) == (201, [101, 100], F(3, 100))
    assert instance.extra == {"note": {"by": "café", "x": 0.5}}
    trace = read(TRACE.replace("\n", line_end), ".csv", encoding)
    assert (trace, trace.extra["resources"]) == (EXPECTED, ["cpu", "mémoire"])


def test_saving_keeps_values_and_further_keys(read, tmp_path):
    instance = replace(read(INSTANCE, ".json"), variant="no-freeze", eta=F(1, 3**50))
    instance_files.save(instance, tmp_path / "out.json")
    again = instance_files.load(tmp_path / "out.json")
    assert (again, again.extra) == (instance, instance.extra)
    assert json.loads((tmp_path / "out.json").read_text())["format"] == 1


def test_saving_replaces_only_an_instance(tmp_path):
    (mine := tmp_path / "mine.json").write_text(INSTANCE)
    assert not instance_files.is_witness(mine)
    instance_files.save(EXPECTED.with_extra({"attack": {"value": 1.0}}), mine)
    assert instance_files.is_witness(mine)
    mine.write_text('{"thesis": "draft"}')
    with pytest.raises(InputError, match="left alone"):
        instance_files.save(EXPECTED, mine)


def test_bare_json_numbers_are_exact(read):
    text = INSTANCE.replace('"0.7"', "0.1234567890123456789012").replace(": 100", ": 1e2")
    instance = read(text, ".json")
    assert (instance.requests[0][1].reward, instance.horizon) == (F("0.1234567890123456789012"), 201)


def test_given_parameters_replace_the_files_and_tuning_fills_in(read):
    assert read(INSTANCE, ".json", rho="1/3", tuning=lambda _: F(9)).eta == F(3, 100)
    untuned = INSTANCE.replace('"eta": "3/100",', "")
    assert read(untuned, ".json", rho="1/3", tuning=lambda i: i.rho / i.horizon).eta == F(1, 603)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ('"0.7"', '"1.7"', 3, r"requests\[0\]\[1\]: the reward 1.7 is outside \[0, 1\]"),
        ('"0.7"', '"0,7"', 3, "must be a decimal or a fraction"),
        ('"0.7"', "NaN", 3, "must be a decimal or a fraction"),
        ('"0.7"', "true", 3, "must be a decimal or a fraction"),
        ('"0.7"', '"1e-999999999"', 3, "more than 1000 digits"),
        ('"0.7"', '"1/0"', 3, "divides by zero"),
        ('["1"]', '["1", "0"]', 3, "2 entries, not 1"),
        ('["1"]', '"1"', 3, "must be a list"),
        ('["-1"]', '["-0.1"]', 4, "replenishes too little"),
        ('"0", "consumption": ["-1"]', '"1", "consumption": ["-1"]', 4, "must have reward 0"),
        ('"rho": "1/4"', '"rho": "1"', 1, "rho must lie strictly between 0 and 1"),
        ('"rho"', '"Rho"', 0, "'Rho' must be spelled"),
        ('"rho"', '"rho": "1/2", "rho"', 0, "appears twice"),
        ('"format": 1', '"format": 2', 1, "newer"),
        ('"format": 1', '"variant": "no-gaurd"', 1, "did you mean `no-guard`"),
        ("[0, 1]}", "[0, 2]}", 5, "2 is not a request index"),
        ("[0, 1]}", "[0, true]}", 5, "must be a whole number"),
        (": 100", ": -1", 5, "repeat` must be a whole number"),
        (": 100", ": 1.5", 5, "repeat` must be a whole number"),
        (
            '100, "sequence": [0, 1]',
            '1e9, "sequence": [{"repeat": 1e9, "sequence": [0]}]',
            0,
            "past the limit",
        ),
        ("[0, 1]}", '[{"repeat": 1, "sequence": ' * 60 + "[0]" + "}]" * 60 + "}", 0, "more than 50 deep"),
        ("[0, 1]}", "[" * 100_000, 0, "nested too deeply"),
        ("[0, 1]}", "[0, 1,]}", 5, "not valid JSON: remove the comma"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_instances(read, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(INSTANCE.replace(old, new), ".json")
    assert refusal.value.place.line == line
    assert refusal.value.place.file.endswith("jour.json")


def each_line(change):
    return "\n".join(change(line) for line in TRACE.splitlines())


@pytest.mark.parametrize(
    "text",
    [
        TRACE.replace(",", ";").replace(".", ","),
        "sep=;\n" + TRACE.replace(",", ";"),
        TRACE.replace(",", "\t"),
        TRACE.replace(",", " , "),
        TRACE.upper(),
        TRACE.replace("\n", "\n\n,,,,\n"),
        "Load test, week 3\n\n" + TRACE,
        TRACE.replace("0.8", "80%").replace("-", "\N{MINUS SIGN}").replace("0.25", "1/4"),
        TRACE.replace("\n3,", '\n"1,000",').replace("\n2,", "\n# a comment\n2.0,"),
        each_line(lambda line: ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(","))),
        each_line(lambda line: ",".join(line.split(",")[k] for k in (3, 2, 0, 4, 1))),
        each_line(lambda line: ("," if "round" in line else "7,") + line + ",,"),
        "\n".join(TRACE.splitlines()[k] for k in (0, 4, 1, 0, 3, 2)),
    ],
    ids=range(13),
)
def test_traces_as_people_save_them(read, text):
    assert read(text, ".csv") == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("0.8", "8", 2, "the reward 8 is outside"),
        ("0.8", "0,8", 2, "decimal commas need quotes"),
        ("0.8", "n/a", 2, "'reward' must be a decimal"),
        (",0.25", "", 2, "'mémoire' is empty"),
        ("-0.3", "-0.1", 3, "consumes -0.1 of mémoire, and beta = 0.2"),
        ("1,void", "1,", 3, "the action has no name"),
        ("0.25", "checked", 2, "every column beside"),
        ("2,serve", "1,void", 4, "second void row"),
        ("2,serve", "two,serve", 4, "must be a whole number"),
        ("2,serve", "2.000,serve", 4, "could be 2 or 2000"),
        ("2,serve", '2,"serve', 4, "is empty|open quote"),
        ("reward", "profit", 1, "lacks the column reward"),
        ("mémoire", "CPU", 1, "twice"),
        (",cpu,mémoire", "", 1, "must name 1 to"),
        (TRACE, "", 0, "the file is empty"),
        (TRACE, TRACE.splitlines()[0], 1, "no row below"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_traces(read, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(TRACE.replace(old, new), ".csv")
    assert refusal.value.place.line == line


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    st.sampled_from([INSTANCE, TRACE]),
    st.integers(0, 300),
    st.integers(0, 9),
    st.text('{}[]",:-019e\n', max_size=3),
)
def test_mangled_files_are_read_or_refused(tmp_path_factory, text, start, cut, patch):
    path = tmp_path_factory.getbasetemp() / "mangled"
    start %= len(text)
    path.write_text(text[:start] + patch + text[start + cut :], encoding="utf-8")
    try:
        instance = (
            instance_files.load(path) if text is INSTANCE else traces.load(path, rho="1/4", beta=0, eta=1)
        )
    except InputError as error:
        assert error.place.file == str(path)
    else:
        assert instance_files.from_dict(instance_files.to_dict(instance)) == instance


@settings(derandomize=True, deadline=None, database=None)
@given(st.fractions() | st.decimals(-2, 2, places=7).map(F))
def test_numbers_print_exactly_and_round_outward(value):
    assert F(rationals.show(value)) == rationals.exact(rationals.show(value)) == value
    assert rationals.round_down(value) <= value <= rationals.round_up(value)


def test_limits_on_exact_replay():
    with pytest.raises(InputError, match="at most 100,000,000 rounds"):
        exact.replay(replace(EXPECTED, sequence=[Repeat(10**9, [0])]))
    menus = [[Action(0, [-1]), Action(F(1, 10**9 + n), [0])] for n in range(1000)]
    with pytest.raises(InputError, match="common denominator"):
        exact.replay(replace(EXPECTED, requests=menus))
