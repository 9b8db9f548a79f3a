"""Traces read the same however they were saved, lose no round, and map into the model exactly."""

import random
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries.model import trace_rows, traces
from adversaries.model.instance import Action, Instance
from adversaries.model.menus import Menus
from adversaries.model.traces import Supply
from verify.errors import InputError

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
IN_MODEL = Supply(rho=F(1, 4), beta=F(1, 5))


def read(text, supply=IN_MODEL):
    return traces.parse(text, Path("trace.csv"), supply)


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
        TRACE.replace("\n2,", '\n# slow, hot, and a 6" disk\n#2,serve,1,1,1\n2,'),
        TRACE.replace("cpu", '"cpu\n(cores)"'),
        TRACE.replace("2,serve", '2,"serve\nat once"').replace("3,serve", '3,"6"" disk, blue"'),
        each_line(lambda line: ",".join(line.split(",")[k] for k in (1, 0, 2, 3, 4))).replace("serve", "#1"),
        TRACE.replace("0.25", "2.5e-1").replace("0.8", "0.8" + "0" * 30).replace("0.5", "+.5"),
        TRACE.replace("-0.3", "(0.3)").replace("-0.2", "0.2-"),
    ],
    ids=range(19),
)
def test_traces_as_people_save_them(text):
    assert read(text).instance(1) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("0.8", "8", 2, "the reward 8 is outside .* give --budgets, or --rescale"),
        ("0.8", "0,8", 2, "decimal commas need quotes"),
        ("0.8", "n/a", 2, "'reward' must be a decimal"),
        (",0.25", "", 2, "'mémoire' is empty"),
        ("-0.3", "-0.1", 3, "consumes -0.1 of mémoire, and beta = 0.2"),
        ("1,void", "1,", 3, "the action has no name"),
        ("0.25", "checked", 2, "every column beside"),
        ("2,serve", "1,void", 4, "second void row"),
        ("2,serve", "two,serve", 4, "must be a whole number"),
        ("2,serve", "2.000,serve", 4, "could be 2 or 2000"),
        ("2,serve", '2,"serve', 4, "a quote opens here"),
        ("2,serve", "#REF!,serve", 4, "must be a whole number"),
        ("0.8", "-0.8", 2, "the reward -0.8 is negative"),
        ("0.5", "0.5.", 2, "'cpu' must be a decimal"),
        ("0.5", "0-5", 2, "'cpu' must be a decimal"),
        ("0.25", "1.25", 2, "consumption 1.25 of mémoire is outside"),
        ("void,0,", "void,0.1,", 3, "must have reward 0"),
        ("reward", "profit", 1, "lacks the column reward"),
        ("mémoire", "CPU", 1, "twice"),
        (",cpu,mémoire", "", 1, "must name 1 to"),
        (TRACE, "", 0, "the file is empty"),
        (TRACE, TRACE.splitlines()[0], 1, "no row below"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_traces(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(TRACE.replace(old, new))
    assert refusal.value.place.line == line


@pytest.mark.parametrize(
    "names", [['"6 inch', "b", "c"], ['"6 inch', 'b"', "c"], ['"6 inch', "b", '"8 inch'], ['"6 inch']]
)
def test_an_open_quote_swallows_no_round(names):
    rows = "".join(f"{t},0.5,0.1,{name}\n" for t, name in enumerate(names))
    with pytest.raises(InputError, match="trace.csv:2: a quote opens here"):
        read("round,reward,cpu,action\n" + rows)


@pytest.mark.parametrize("seed", range(6))
def test_every_block_and_spelling_gives_the_exact_value(monkeypatch, seed):
    monkeypatch.setattr(trace_rows, "_BLOCK_CHARACTERS", 200)
    draw = random.Random(seed)
    spellings = [
        lambda x: f"{x:.2f}",
        lambda x: f"{x:.9f}",
        repr,
        lambda x: f"{x:.21f}",
        lambda x: f"{x:.3e}",
    ]

    def cell(low):
        return draw.choice(spellings[: seed + 1])(draw.uniform(low, 1) * draw.choice([1, 1, 1e-3]))

    rows = [(draw.randrange(40), cell(0), cell(-1), cell(-1)) for _ in range(100)]
    lines = [f"{t},go,{','.join(cells)}" + draw.choice(["", "", "", "", "\n"]) for t, *cells in rows]
    instance = read("\n".join(["round,action,reward,a,b", *lines])).instance(1)
    assert [instance.requests[r][1:] for r in instance.rounds()] == [
        tuple(Action(paid, used) for at, paid, *used in rows if at == t)
        for t in sorted({row[0] for row in rows})
    ]


def test_menus_whose_hashes_collide_stay_apart(monkeypatch):
    monkeypatch.setattr(Menus, "_digests", lambda menus: np.zeros(len(menus), np.uint64))
    instance = read(TRACE).instance(1)
    assert [instance.requests[r] for r in instance.rounds()] == [EXPECTED.requests[r] for r in (0, 1, 1)]


OWN = "round;action;reward;gpu;disk\n1;void;0;-2;-50\n1;job;12.5;8;100\n2;void;0;-4;-50\n2;job;5;2;400\n"


def test_own_units_give_the_largest_rho_that_fits():
    trace = read(OWN, Supply(budgets=[F(4), F(600)], own_units=True))
    # gpu is the tighter: 4 / (2 * 8) = 1/4. So a unit of disk is 600 / (2/4).
    assert (trace.rho, trace.units.reward, trace.units.resources) == (F(1, 4), F("12.5"), (8, 1200))
    assert trace.beta == F(50, 1200)
    assert trace.instance(1).requests[1][1] == Action("0.4", ["1/4", "1/3"])


def test_a_budget_that_cannot_run_out_still_fits_the_model():
    trace = read(OWN, Supply(rho=F(1000), beta=F(1), own_units=True))
    assert (trace.rho, trace.beta, trace.instance(1).requests[0][1].consumption) == (
        F(1, 2),
        F(1, 2000),
        (F(8, 2000), F(100, 2000)),
    )


@pytest.mark.parametrize(
    ("other", "cell", "value"),
    [
        ("12.5", "1,234", 1234),
        ("12.5", "1.234", F("1.234")),
        ("12,5", "1,234", F("1.234")),
        ("12,5", "1.234", 1234),
        ("12,5", "1.234,5 €", F("1234.5")),
        ("12", "$1,234.50", F("1234.5")),
        ("12", "1 234 567", 1234567),
        ("12", "1,234", None),
    ],
)
def test_in_own_units_the_file_shows_what_a_mark_means(other, cell, value):
    text = f"round;action;reward;cost\n1;a;{other};1\n2;a;1;{cell}\n"
    supply = Supply(budgets=[F(1)], own_units=True)
    if value is None:
        with pytest.raises(InputError, match=":3: the number 1,234 could be 1.234 or 1234"):
            read(text, supply)
    else:
        assert read(text, supply).units.resources == (value,)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(st.integers(0, len(TRACE)), st.integers(0, 9), st.text('#",.-019e\n', max_size=3))
def test_a_mangled_trace_is_refused_or_inside_the_model(start, cut, patch):
    try:
        trace = read(TRACE[:start] + patch + TRACE[start + cut :])
    except InputError as error:
        assert error.place.file == "trace.csv"
    else:
        assert trace.instance(1).horizon == trace.horizon
