"""An epidemic is real data, and its neighbours are no gaps."""

import pandas as pd


def test_the_plague_of_1630_in_venice(reference, bank, load):
    days = pd.read_csv(reference / "venice" / "Peste1630.csv")["Giorno"].dropna()
    load("date", *days, century=1600)
    assert bank.check().validated
    assert bank.export("p/deaths", by="month").table.set_index("month")["count"][11] == 346


def test_londons_burials(reference, bank):
    bank.import_files(reference / "london" / "burials.csv", place="London", event="burials")
    assert bank.check().validated
