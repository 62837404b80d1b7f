def test_without_a_number_a_script_is_told_the_last_batch_and_changes_nothing(load, run, bank):
    load("date", "1700")
    load("date", "1701", name="b.csv")
    said = run("undo", status=2, typed="y\n").err
    assert "b.csv" in said
    assert said.endswith("bagdad undo 2\n")
    assert len(bank.history()) == 2
    run("undo 2")
    assert run("undo", status=2).err.endswith("bagdad undo 1\n")
    run("undo 1")
    assert "no change to take back" in run("undo", status=1).err


def test_at_a_terminal_the_last_batch_is_taken_back_after_a_yes(load, bank, terminal):
    load("date", "1700")
    declined = terminal("undo")
    accepted = terminal("undo")
    assert declined.see("batch 1, import", "Take it back?").press("\r").see("Nothing was changed").exit_status() == 0
    assert len(bank.history()) == 1
    assert accepted.see("Take it back?").press("y\r").see("Undid batch 1").exit_status() == 0
    assert bank.history()["action"].tolist() == ["import", "undo"]
