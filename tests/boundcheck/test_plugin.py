"""`pytest --paper` in an author's own repository."""

import pytest

NOTE = r"""\documentclass{article}
\newtheorem{lemma}{Lemma}
\begin{document}
\begin{lemma}\label{squares}
  \[ 1 + 1 \le 3. \]
\end{lemma}
\begin{proof}
  \[ 1 + 1 = 2
     \le 3. \]
\end{proof}
\end{document}
"""


@pytest.fixture
def run(pytester):
    """Runs pytest in a repository that has a failing test of its own."""
    pytester.makepyfile(test_own="def test_own(): assert False")
    # In this process pytester would unload the solvers' compiled modules, which cannot be loaded twice.
    return pytester.runpytest_subprocess


def test_each_claim_and_step_is_a_test_even_outside_the_root_folder(run, pytester, tmp_path):
    pytester.makeini("[pytest]")
    pytester.makeconftest("def pytest_configure(config): assert config.inipath")
    (tmp_path / "main.tex").write_text(NOTE)
    done = run("--paper", tmp_path / "main.tex", "-v")
    done.assert_outcomes(passed=5)
    done.stdout.fnmatch_lines(["*::Lemma 1 (squares) PASSED*", "*::Lemma 1 (squares), line 5 PASSED*"])


def test_a_failure_names_the_claim_and_the_line_and_named_tests_run_too(run, pytester):
    pytester.makefile(".tex", main=NOTE.replace("= 2", "= 1"))
    done = run("--paper", "main.tex", "--paper-draft", "test_own.py")
    done.assert_outcomes(passed=3, failed=3)
    done.stdout.fnmatch_lines(["Lemma 1, line 8: refuted"])


def test_a_step_that_is_not_proved_never_passes(run, pytester):
    pytester.makefile(".tex", main=NOTE.replace("= 2", r"= 2 \le \frac{}{}"))
    strict, draft = (run("--paper=main.tex", *option).parseoutcomes() for option in ([], ["--paper-draft"]))
    assert strict["failed"] == draft["xfailed"] >= 2
    assert strict["passed"] == draft["passed"]


def test_a_missing_paper_is_a_usage_error(run):
    done = run("--paper", "gone.tex")
    assert done.ret == pytest.ExitCode.USAGE_ERROR
    done.stderr.fnmatch_lines(["*gone.tex is not a file*"])


def test_other_runs_load_only_the_options(run, pytester):
    pytester.makepyfile(
        test_own="""
        import sys
        def test_own():
            ours = {name for name in sys.modules if name.startswith(("boundcheck", "verify", "adversaries"))}
            assert ours == {"boundcheck", "boundcheck.pytest_plugin"}
        """
    )
    run().assert_outcomes(passed=1)


def test_a_project_keeps_its_own_paper_option(run, pytester):
    pytester.makeconftest("def pytest_addoption(parser): parser.addoption('--paper', default='A4')")
    pytester.makepyfile(test_own="def test_own(request): assert request.config.getoption('paper') == 'A5'")
    pytester.makefile(".tex", main=NOTE)
    run("--paper", "A5", "--boundcheck-paper", "main.tex", "test_own.py").assert_outcomes(passed=6)
