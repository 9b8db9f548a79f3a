"""Instances read the same however they were saved, and bad ones name their place and cause."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversaries.algorithms import exact
from adversaries.model import instance_files, rationals
from adversaries.model.instance import Action, Instance, Repeat
from adversaries.programs.builtin import BASELINE
from verify.errors import InputError

INSTANCE = """{"format": 1, "rho": "1/4", "beta": "1/5", "eta": "3/100", "note": {"by": "café", "x": 0.5},
 "requests": [[{"reward": "0", "consumption": ["-1/4"]},
               {"reward": "0.7", "consumption": ["1"]}],
              [{"reward": "0", "consumption": ["-1"]}]],
 "sequence": [0, {"repeat": 100, "sequence": [0, 1]}]}
"""
IDLE = Instance(rho="1/4", beta=0, eta=1, requests=[[Action(0, [0])]], sequence=[0])
SAVINGS = [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\n"), ("cp1252", "\r")]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **given):
        path = tmp_path / "données du jour.json"
        path.write_bytes(text.encode(encoding))
        return instance_files.load(path, **given)

    return read


@pytest.mark.parametrize(("encoding", "line_end"), SAVINGS)
def test_encodings_and_line_ends(read, encoding, line_end):
    instance = read(INSTANCE.replace("\n", line_end), encoding)
    assert (instance.horizon, instance.counts(), instance.eta) == (201, [101, 100], F(3, 100))
    assert instance.extra == {"note": {"by": "café", "x": 0.5}}


def test_saving_keeps_values_and_further_keys(read, tmp_path):
    instance = replace(read(INSTANCE), variant="no-freeze", eta=F(1, 3**50))
    instance_files.save(instance, tmp_path / "out.json")
    again = instance_files.load(tmp_path / "out.json")
    assert (again, again.extra) == (instance, instance.extra)
    assert json.loads((tmp_path / "out.json").read_text())["format"] == 1


def test_only_an_algorithm_of_its_own_makes_a_file_format_2(read):
    instance = read(INSTANCE).with_algorithm(BASELINE)
    text = instance_files.dumps(instance)
    assert (json.loads(text)["format"], read(text)) == (2, instance)
    with pytest.raises(InputError, match="both say what to play"):
        read(text.replace('"custom"', '"no-guard"'))
    note = read(INSTANCE.replace('"note"', '"algorithm"'))
    assert (note.variant, instance_files.to_dict(note)["algorithm"]["by"]) == ("paper", "café")


def test_saving_replaces_only_an_instance(tmp_path):
    (mine := tmp_path / "mine.json").write_text(INSTANCE)
    assert not instance_files.is_witness(mine)
    instance_files.save(IDLE.with_extra({"attack": {"value": 1.0}}), mine)
    assert instance_files.is_witness(mine)
    mine.write_text('{"thesis": "draft"}')
    with pytest.raises(InputError, match="left alone"):
        instance_files.save(IDLE, mine)


def test_bare_json_numbers_are_exact(read):
    text = INSTANCE.replace('"0.7"', "0.1234567890123456789012").replace(": 100", ": 1e2")
    instance = read(text)
    assert (instance.requests[0][1].reward, instance.horizon) == (F("0.1234567890123456789012"), 201)


def test_given_parameters_replace_the_files_and_tuning_fills_in(read):
    assert read(INSTANCE, rho="1/3", tuning=lambda _: F(9)).eta == F(3, 100)
    untuned = INSTANCE.replace('"eta": "3/100",', "")
    assert read(untuned, rho="1/3", tuning=lambda i: i.rho / i.horizon).eta == F(1, 603)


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
        ('"format": 1', '"format": 3', 1, "newer"),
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
        read(INSTANCE.replace(old, new))
    assert refusal.value.place.line == line
    assert refusal.value.place.file.endswith("jour.json")


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    st.integers(0, 300),
    st.integers(0, 9),
    st.text('{}[]",:-019e\n', max_size=3),
)
def test_mangled_files_are_read_or_refused(tmp_path_factory, start, cut, patch):
    path = tmp_path_factory.getbasetemp() / "mangled"
    start %= len(INSTANCE)
    path.write_text(INSTANCE[:start] + patch + INSTANCE[start + cut :], encoding="utf-8")
    try:
        instance = instance_files.load(path)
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
        exact.replay(replace(IDLE, sequence=[Repeat(10**9, [0])]))
    menus = [[Action(0, [-1]), Action(F(1, 10**9 + n), [0])] for n in range(1000)]
    with pytest.raises(InputError, match="common denominator"):
        exact.replay(replace(IDLE, requests=menus))
