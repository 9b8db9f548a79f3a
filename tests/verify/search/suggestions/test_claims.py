"""Single inequalities that need a fact of the textbook, each beside a false neighbour."""

import pytest

from verify.check import single

POSITIVE = [r"n \ge 1", r"c_k > 0 \quad \forall k \in [n]"]
CLAIMS = [
    (r"\pi^2 \le 9.87", r"\pi^2 \le 9.869", []),
    (r"3 \exp(-m s^2) \le q", r"4 \exp(-m s^2) \le q", ["q > 0", "s > 0", r"m \ge \ln(3/q)/s^2"]),
    (r"u^2 v > \exp(2a + b)", r"u v > \exp(2a + b)", [r"u > \exp(a)", r"v > \exp(b)"]),
    (r"(1-r)^n \le \exp(-rn)", r"(1-r)^n \le \exp(-2rn)", [r"0 \le r \le 1", r"n \ge 0"]),
    (r"(1-r)^n \ge 1 - nr", r"(1-r)^n \ge 1 - r", [r"0 \le r \le 1", r"n \ge 0"]),
    (r"(1-1/500)^{1500} \le \exp(-3)", r"(1-1/500)^{1490} \le \exp(-3)", []),
    (r"\exp(s r) \le 1 + (\exp(s) - 1) r", r"\exp(s r) \le 1 + s r", [r"0 \le r \le 1"]),
    (r"\sum_{k=1}^n \frac1k \le 1 + \ln n", r"\sum_{k=1}^n \frac1k \le \frac12 + \ln n", [r"n \ge 1"]),
    (r"\sum_{k=1}^n \frac{1}{k^2} \le 2", r"\sum_{k=1}^n \frac{1}{k^2} \le \frac32", [r"n \ge 1"]),
    (r"\sum_{k=0}^n r^k \le \frac{1}{1-r}", r"\sum_{k=0}^n r^k \le \frac{r}{1-r}", ["0 < r < 1", r"n \ge 0"]),
    (r"3^{\lceil \log_3 y \rceil} \le 3y", r"3^{\lceil \log_3 y \rceil} \le 2y", [r"y \ge 1"]),
    (
        r"\ln \prod_{k=1}^n c_k = \sum_{k=1}^n \ln c_k",
        r"\ln \prod_{k=1}^n c_k = \ln \sum_{k=1}^n c_k",
        POSITIVE,
    ),
    (
        r"\frac1n \sum_{k=1}^n \ln c_k \le \ln(\frac1n \sum_{k=1}^n c_k)",
        r"\frac1n \sum_{k=1}^n \ln c_k \ge \ln(\frac1n \sum_{k=1}^n c_k)",
        POSITIVE,
    ),
    (
        r"\sum_{k=1}^n \frac{c_k}{\sqrt{\sum_{j=1}^k c_j}} \le 2 \sqrt{\sum_{k=1}^n c_k}",
        r"\sum_{k=1}^n \frac{c_k}{\sqrt{\sum_{j=1}^k c_j}} \le \sqrt{\sum_{k=1}^n c_k}",
        POSITIVE,
    ),
    (r"\exp(\mathbb{E}[Y]) \le \mathbb{E}[\exp(Y)]", r"\exp(\mathbb{E}[Y]) \ge \mathbb{E}[\exp(Y)]", []),
    (r"\mathbb{E}[Y]^2 \le \mathbb{E}[Y^2]", r"\mathbb{E}[Y]^2 \ge \mathbb{E}[Y^2]", []),
    (r"\mathbb{P}(|Y| \ge a) \le \mathbb{E}[|Y|]/a", r"\mathbb{P}(|Y| \ge a) \le \mathbb{E}[Y]/a", ["a > 0"]),
]


def verdict(claim, assume):
    integers = ["n"] if any(text.startswith("n ") for text in assume) else []
    return single.verdict(single.prove(claim, assume=assume, integers=integers))


@pytest.mark.parametrize(("true", "false", "assume"), CLAIMS)
def test_the_claim_is_proved_and_its_neighbour_is_not(true, false, assume):
    assert verdict(true, assume) == "proved"
    assert verdict(false, assume) in ("refuted", "unproved")
