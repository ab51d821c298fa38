import os
import pty
import signal
import socket
import subprocess
import sys
import termios
import time

import pytest
from scipy import stats

import firstpassage as fp
from firstpassage_widgets.cli import build_parser, main
from tests.browser.driving import ROOT
from tests.files.locking import lock

COMMAND = [sys.executable, "-m", "firstpassage_widgets"]
SCENARIO = str(ROOT / "assets" / "plateau-scenario.json")


def test_flags_give_the_library_s_events(tmp_path, capsys):
    flags = "--alpha .6 --theta 2 --q 3 --boundary linear:1,-0.5 --size 2e3 --seed 4 --method paper"
    assert main(["sample", *flags.split(), "--output", str(tmp_path / "e.csv")]) == 0
    events = fp.first_passage(fp.TemperedStable(0.6, 2, 3), fp.Linear(1, -0.5), 2000, 4, "paper")
    assert fp.read_events(tmp_path / "e.csv").to_dataframe().equals(events.to_dataframe())
    assert f"{events.crept.mean():.3%}" in capsys.readouterr().out


GAMMA, CLAIMS = fp.Gamma(3, 2), {"jump_rate": 1, "jump_sizes": stats.expon(scale=0.5)}
CLAIM_FLAGS = "--jump-rate 1 --jump-sizes expon(scale=0.5)"


@pytest.mark.parametrize(
    ("stored", "flags", "process"),
    [
        (None, "--process gamma --shape 3 --rate 2", GAMMA),
        (None, "--process inverse-gaussian --mean 1 --shape 2", fp.TemperedStable(0.5, 2, 1)),
        (None, f"--process none {CLAIM_FLAGS}", fp.Subordinator(None, **CLAIMS)),
        (None, "--alpha .5 --truncation .4", fp.Subordinator(fp.TemperedStable(0.5), 0, 0.4)),
        (GAMMA, "--rate 1 --drift .2", fp.Subordinator(fp.Gamma(3, 1), 0.2)),
        (
            fp.Subordinator(GAMMA, 0.2, 0.5, **CLAIMS),
            "--drift 0 --truncation inf --jump-rate 0",
            GAMMA,
        ),
        (
            fp.Subordinator(GAMMA, 0, 0.5, **CLAIMS),
            "--process none",
            fp.Subordinator(None, **CLAIMS),
        ),
        (
            fp.Subordinator(GAMMA, 0.2),
            "--process tempered-stable --alpha .5",
            fp.Subordinator(fp.TemperedStable(0.5), 0.2),
        ),
    ],
)
def test_every_process_over_a_rising_boundary(stored, flags, process, tmp_path, capsys):
    words = ["sample", *flags.split(), "--boundary", "exponential:1,-0.3", "--horizon", "2"]
    if stored:
        fp.write_scenario(fp.Settings(stored, 1.0), tmp_path / "run.json")
        words.append(str(tmp_path / "run.json"))
    assert main([*words, "--size", "50", "--output", str(tmp_path / "e.npz")]) == 0
    saved = fp.read_events(tmp_path / "e.npz")
    events = fp.first_passage(process, fp.Exponential(1, -0.3), 50, 0, horizon=2)
    assert saved.process == process
    assert saved.to_dataframe().equals(events.to_dataframe())
    assert repr(process) in capsys.readouterr().out


def test_every_abbreviation_that_worked_keeps_its_meaning():
    released = {"method": "paper", "dates": "dmy", "decimal": ",", "columns": "1,2"}
    released |= dict.fromkeys(["alpha", "theta", "q", "boundary", "size", "seed", "horizon"], "2")
    released |= dict.fromkeys(["output", "workers", "scheduler"], "2")
    released |= dict.fromkeys(["tidy", "from-first"], "")
    parse = build_parser().parse_args
    for name, value in released.items():
        whole = parse(f"sample --{name} {value}".split())
        for short in (name[:end] for end in range(1, len(name))):
            if sum(other.startswith(short) for other in [*released, "help", "version"]) == 1:
                assert parse(f"sample --{short} {value}".split()) == whole


def test_flags_override_a_scenario_file(capsys):
    table = ROOT / "assets" / "boundaries" / "cliff.txt"
    assert main(["sample", SCENARIO, "--q", "0", "--boundary", str(table)]) == 0
    summary = fp.summarize(fp.TemperedStable(0.6), fp.read_boundary(table), 100_000, 0)
    output = capsys.readouterr()
    assert output.out.startswith(repr(summary))
    used = "3 knots. Times from column 1; levels from column 2."
    assert output.err == f"firstpassage: {str(table)!r}: {used}\n"


@pytest.mark.parametrize(
    ("table", "advice", "flags", "said"),
    [
        ("t,b\n1,2\n2,1", "--tidy mends", "--tidy", "extended the first level, 2, back"),
        ("t,b\n2020,2\n2021,1", "--from-first counts", "--from-first", "counted time from 2020"),
        ("t,p,r\n0,3,2\n1,2,1", "--columns TIME,LEVEL", "--columns t,3", "from column 3 ('r')"),
        ("01/02/2024,2\n01/03/2024,1", "--dates dmy", "--dates dmy", "days since 2024-02-01"),
        ("1,0\n2,1", "--columns TIME,LEVEL", "--columns 2,1", "Times from column 2"),
        ("0;1,500\n2;1", "--decimal ,", "--decimal ,", "2 knots"),
    ],
)
def test_a_refused_table_names_the_flag_that_reads_it(table, advice, flags, said, tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(table)
    words = ["sample", "--alpha", ".5", "--size", "10", "--boundary", str(path)]
    assert main(words) == 1
    assert advice in capsys.readouterr().err
    assert main([*words, *flags.split()]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert said in line


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("sample", "at least --alpha"),
        ("sample --alpha 2", "alpha must be from 0.001 to 0.999, got 2.0"),
        ("sample --alpha .5 --q 1 --boundary linear:1,1", "such as --horizon 10;"),
        ("sample --alpha .5 --boundary linear:1,1 --non-increasing", "which rises"),
        ("sample --alpha .5 --rate 2", "--rate belongs to --process gamma, but"),
        ("sample --process gamma --shape 1 --rate 2 --q 1", "--q belongs to"),
        ("sample --process gamma --shape 1 --rate 2 --method paper", "use --method direct"),
        ("sample --process inverse-gaussian --shape 1", "needs --mean"),
        ("sample --process none", "needs a --jump-rate above 0 and --jump-sizes"),
        ("sample --process none --jump-rate 1 --jump-sizes expon --truncation 1", "no others"),
        ("sample --alpha .5 --jump-rate 1", "--jump-rate needs --jump-sizes"),
        ("sample --alpha .5 --jump-sizes expon", "--jump-sizes needs a --jump-rate"),
        ("sample --alpha .5 --jump-rate 1 --jump-sizes zipf(2)", "--jump-sizes must name"),
        ("sample --alpha .5 --truncation 1e-9", "give an earlier --horizon"),
        ("sample --alpha .5 --boundary line", "boundary must be LEVEL"),
        ("sample --alpha .5 --boundary missing.csv", "'missing.csv': No such file"),
        ("sample --alpha .5 --boundary old.csv", "'old.csv': no row holds"),
        ("sample old.csv", "'old.csv': a scenario must be JSON"),
        ("sample --alpha .5 --size 1e13 --output old.csv", "memory"),
        ("sample --alpha .5 --output e.txt", ".csv or .npz"),
        ("sample --alpha .5 --output nowhere/e.csv", "'nowhere/e.csv': No such file"),
        ("sample --alpha .5 --q 1e9 --method paper --output old.csv", "linear in q"),
        ("serve --port 70000", "port must be"),
    ],
)
def test_a_refusal_is_one_line_and_damages_nothing(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.csv").write_text("precious")
    assert main(words.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_run_whose_output_is_open_elsewhere_is_kept(tmp_path, monkeypatch, capsys):
    (old := tmp_path / "events.csv").write_text("precious")
    lock(monkeypatch, old)
    assert main(["sample", "--alpha", ".5", "--size", "50", "--output", str(old)]) == 1
    output = capsys.readouterr()
    assert output.out.startswith("50 first-passage events")
    assert "Saved to" not in output.out
    (line,) = output.err.splitlines()
    assert line.endswith(f"is kept as '{tmp_path / 'events-1.csv'}'")
    assert (len(fp.read_events(tmp_path / "events-1.csv")), old.read_text()) == (50, "precious")


def test_a_port_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 1
    assert "in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("--version", 0, fp.__version__),
        ("sample --help", 0, "examples:"),
        ("sample --size x", 2, ""),
        ("sample --columns time", 2, ""),
    ],
)
def test_help_version_and_usage(words, status, text, capsys):
    with pytest.raises(SystemExit, match=str(status)):
        main(words.split())
    output = capsys.readouterr()
    assert text in output.out
    assert len(output.err.splitlines()) == bool(status)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_no_half_written_file(number, tmp_path):
    (old := tmp_path / "events.csv").write_text("precious")
    words = ["sample", "--alpha", ".5", "--size", "3e6", "--output", old]
    # A shell's background job inherits an ignored Ctrl-C.
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE, **listening) as process:
        while not any(path.stat().st_size > 100 for path in tmp_path.iterdir()):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        assert process.communicate()[1] == b"firstpassage: interrupted\n"
    assert process.returncode == 130
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_terminal_gets_a_progress_bar():
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    subprocess.run([*COMMAND, "sample", "--alpha", ".5"], stderr=terminal, check=True)
    assert "100%" in os.read(reader, 10_000).decode()
    os.close(reader)
    os.close(terminal)
