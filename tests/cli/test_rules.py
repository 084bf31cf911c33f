"""`orthoset find` on rules."""

import json
from pathlib import Path

import pandas as pd
import pytest

RATES = "shipping.csv --kind rules --id-column name --column country --column weight --column total"


def test_one_event(cli):
    assert cli(f"find {RATES} --satisfied-by country=DE,weight=2,total=120").ids == ["free", "parcel"]
    assert cli(f"find {RATES} --satisfied-by country=DE --satisfied-by weight=2,total=120 --first").ids == [
        "free"
    ]
    assert cli(f"find {RATES} --satisfied-by country=US,weight=2 --first")[:2] == (1, "")
    done = cli(f"""find {RATES} --satisfied-by '{{"country": "FR", "weight": 1}}' --format jsonl""")
    rule = {"country": {"not": ["AT", "DE", "US"]}, "weight": {"<=": 30}}
    assert json.loads(done.out) == {"id": "abroad", "rule": rule}
    assert cli(f"build {RATES} -o rates.oset").status == 0
    assert cli("find rates.oset --satisfied-by country=AT,weight=7 --count").out == "1\n"
    assert "rules" in cli("info rates.oset").out
    assert "decision table" in cli(f"info {RATES}").out


@pytest.mark.parametrize(
    ("event", "ids"),
    [
        ("code=007", "0"),
        ("code=7", "1"),
        ("either=7", "2"),
        ('either="7"', "7"),
        ('"either=a, b"', "7"),
        ("ip=10.0.0.1", "3"),
        ("ip=167772161", "3"),
        ("day=2025-03-02", "4"),
        ("flag=true", "5"),
        ("path=/api/?a=b", "6"),
    ],
)
def test_a_typed_value_is_what_the_rules_test_for(cli, event, ids):
    rules = [{"code": "007"}, {"code": "7"}, {"either": 7}, {"ip": {"cidr": "10.0.0.0/8"}}]
    rules += [
        {"day": {">": "2025-03-01"}},
        {"flag": True},
        {"path": {"prefix": "/api"}},
        {"either": {"not": [7, "x"]}},
    ]
    Path("rules.json").write_text(json.dumps(rules))
    assert cli(f"find rules.json --satisfied-by '{event}'").ids == [ids]


def test_an_output_that_is_read_as_a_test_gets_a_note(cli):
    done = cli("find shipping.csv --id-column name --satisfied-by country=AT,weight=12,total=60")
    assert done.status == 1
    assert "the event lacks: ['rate']" in done.err
    assert cli(f"find {RATES} --satisfied-by country=US,weight=2,total=1") == (1, "", "")
    assert cli(f"find {RATES} --satisfied-by country=AT,weight=12").err == ""


def test_slips_in_an_event(cli):
    assert "did you mean 'country'" in cli(f"find {RATES} --satisfied-by contry=DE").err
    for event, message in ("weight=heavy", "test for numbers"), ("DE", "NAME=VALUE"), ("a=1,a=2", "once"):
        done = cli(f"find {RATES} --satisfied-by {event}")
        assert (done.status, message in done.err) == (2, True)
    assert "goes with --satisfied-by" in cli(f"find {RATES} --first").err


@pytest.mark.parametrize(
    "save",
    [
        lambda frame, path: frame.to_csv(path),
        lambda frame, path: frame.to_csv(path, sep=";", decimal=",", index=False),
        lambda frame, path: frame.to_json(path, orient="records"),
        lambda frame, path: frame.to_json(path, orient="records", lines=True),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: frame.to_excel(path, engine="openpyxl", index=False),
    ],
)
def test_a_file_of_events(cli, save):
    orders = {
        "id": list("abc"),
        "country": ["DE", "US", "NA"],
        "weight": [2.5, 1, 9],
        "total": [150, 5, None],
    }
    save(pd.DataFrame(orders), Path("events"))
    assert cli(f"find {RATES} --queries events")[1:] == ("a\tfree\na\tparcel\nc\tabroad\n", "")
    assert cli(f"find {RATES} --queries events --first").out == "a\tfree\nb\t\nc\tabroad\n"


def test_faults_in_a_file_of_events(cli):
    Path("events.csv").write_text("Country,weight,total\nDE,1,1\n")
    assert "'country' (did you mean 'Country'?)" in cli(f"find {RATES} --queries events.csv").err
    Path("events.csv").write_text("country,weight,total\nDE,1,1\nDE,2 kg,1\n")
    assert "events.csv, line 3: column 'weight'" in cli(f"find {RATES} --queries events.csv").err
