"""The options that every command with a FILE shares."""

import json
from pathlib import Path

from relaxplex.io.read import read_graph


def test_every_command_chooses_the_graph(run):
    Path("ties.csv").write_text("from,to,calls,age\na,b,5,1\nb,a,5,1\nb,c,5,1\nc,a,1,9\na,c,1,9\n")
    flags = ["--weight", "calls", "--min-weight", "2", "--mutual"]
    for command in (["info"], ["solve", "-k", "1"]):
        facts = json.loads(run(*command, "ties.csv", "--json", *flags).out)
        assert (facts["n"], facts["m"]) == (3, 1)
    assert run("verify", "ties.csv", "--vertices", "b,c", "-k", "1", *flags).code == 1
    run("convert", "ties.csv", "ties.gml", *flags)
    assert read_graph("ties.gml").m == 1
    assert json.loads(run("solve", "ties.gml", "-k", "1", "--name", "id", "--json").out)["vertices"] == [0, 1]


def test_a_choice_that_cannot_be_met_gets_one_message(run):
    for flags in (["--name", "gene"], ["--min-weight", "1", "--weight", "score"], ["--sheet", "2"]):
        done = run("info", "friends.csv", *flags)
        assert (done.code, len(done.err), done.out) == (2, 1, "")


def test_info_gives_the_range_of_the_weights_before_the_cut(run):
    Path("mail.csv").write_text("from,to,kb\na,b,2.5\nb,a,4\nb,c,0.5\nc,c,99\n")
    assert "0.5 to 4\n" in run("info", "mail.csv", "--min-weight", "3").out
    assert json.loads(run("info", "mail.csv", "--sum", "--json").out)["weight_range"] == [0.5, 6.5]
    Path("plain.csv").write_text("from,to\na,b\n")
    assert json.loads(run("info", "plain.csv", "--json").out)["weight_range"] is None
