"""The text of each "How this works". Formulas are plain Unicode, for offline reports."""

from dataclasses import dataclass

ARENA = "ARENA course notes, “Simulation Output Analysis”"
CURRIE = "Currie and Cheng, “A Practical Introduction to Analysis of Simulation Output Data”"
CENTENO = "Centeno and Reyes's tutorial on output analysis"
NELSON = "Nelson, Kim and Park, “Output Analysis”"
TOPALOGLU = "Topaloglu, “Output Analysis of Discrete-Event Simulation Models”"


@dataclass(frozen=True)
class Method:
    idea: str
    formulas: tuple[str, ...]
    assumes: str
    source: str


METHODS = {
    "welch": Method(
        "Average the replications, smooth the average, and cut where the curve levels off. The "
        "recommended cut comes from the automatic steady-state procedure, using every "
        "replication. A time-persistent measure enters as time averages over equal intervals.",
        ("smoothed(i) = mean of Y(i−w) … Y(i+w); the window shrinks at the start",),
        "A steady state exists, and the run is several times as long as the warm-up.",
        f"{CURRIE}, 3.1.1",
    ),
    "averages": Method(
        "The two curves that ARENA's Output Analyzer draws, here of the average replication.",
        ("trailing(i) = mean of Y(i−w+1) … Y(i)", "cumulative(i) = mean of Y(1) … Y(i)"),
        "Nothing: they are aids to the eye.",
        f"{ARENA}, 11.5.1; {CENTENO}, 4",
    ),
    "mser": Method(
        "Group the values into k batch means Z, and delete the number d, up to half of them, "
        "that leaves the mean with the smallest apparent error.",
        ("MSER(d) = Σ (Z(j) − mean)² / (k − d)², over the j > d that are kept",),
        "A steady state exists. On skewed output it tends to delete ordinary peaks as well.",
        f"{CURRIE}, 3.1.2",
    ),
    "schruben": Method(
        "Batch by 5 and split into two halves of n means. In each half, find how far the running "
        "total strays from the half's own mean. A biased start strays further.",
        (
            "s(j) = j · mean − (sum of the first j), with its extreme s at index l",
            "F = [s₁² / (l₁(n − l₁))] / [s₂² / (l₂(n − l₂))], against F(3, 3)",
        ),
        "The second half is in steady state. F(3, 3) is an approximation, and a cautious one: "
        "false alarms are rarer than the 5% that it claims.",
        "Schruben's test for initial bias",
    ),
    "model_warmup": Method(
        "A model has one warm-up, and it must outlast the slowest measure of the slowest scenario.",
        ("warm-up = the largest recommended cut",),
        "The files come from one model, with one unit of time.",
        f"{CURRIE}, 3.1",
    ),
    "t_interval": Method(
        "Each replication gives one value: its mean after the warm-up, weighted by time for a "
        "time-persistent measure. If the whole study were repeated many times, the stated share "
        "of such intervals would hold the true mean.",
        ("mean ± t(n − 1) · S / √n",),
        "Replications are independent, and their values roughly normal.",
        f"{ARENA}, 11.4 and 11.5.2; {TOPALOGLU}",
    ),
    "bayesian": Method(
        "One value y says nothing about its own spread, so you supply that (σ), with the mean "
        "that you expected (m) and how unsure you were (τ). The result is a weighted compromise.",
        ("mean = (m/τ² + y/σ²) / (1/τ² + 1/σ²)", "half-width = z / √(1/τ² + 1/σ²)"),
        "Your three figures are right, and both distributions are normal.",
        f"{CENTENO}, 6",
    ),
    "planning": Method(
        "The half-width shrinks with the square root of the number of replications. The t rule "
        "is the answer given; the quick rules approximate it (the z rule from below). Hoad's "
        "rule says where a run in progress could have stopped, and an interval stopped that way "
        "can cover less often than it claims.",
        (
            "t rule: the least p ≥ n with t(p − 1) · S / √p ≤ e",
            "for a relative error g: e = |mean| · g / (1 + g)",
            "ratio rule: n · (h / e)²      z rule: (z · S / e)²",
            "Hoad: the first n ≥ 3 with h / |mean| ≤ g, then and for the next 5 (or 5%)",
        ),
        "The spread S seen so far is close to the true one.",
        f"{CURRIE}, 5.2; {ARENA}, 11.4.1; {CENTENO}, 3",
    ),
    "smore": Method(
        "Error is how well the mean is known, and more replications remove it. Risk is how much "
        "one replication varies, and it stays. The plot shows both, as Simio's does.",
        ("confidence: mean ± t · S / √n", "prediction: mean ± t · S · √(1 + 1/n)"),
        "Independent replications. The prediction interval needs them normal; percentiles do not.",
        NELSON,
    ),
    "probabilities": Method(
        "A probability is the share of replications at or below a value, with Wilson's interval. "
        "A percentile is one of the sorted values, and its interval runs between two others, "
        "chosen from the binomial distribution.",
        ("normal forms: p ± z · √(p(1 − p) / (n − 1)), times n for the ranks",),
        "Independent replications. Counts are whole, so coverage wavers around its level.",
        NELSON,
    ),
    "normality": Method(
        "Normal values lie along the line. The verdict is Shapiro-Wilk's; the other p-values "
        "come from 9,999 simulated normal samples, so they allow for the estimated mean and "
        "variance. The bootstrap resamples the replications 4,999 times, with a fixed seed.",
        ("bootstrap-t: mean − t*(upper) · S/√n  to  mean − t*(lower) · S/√n",),
        "Independent replications.",
        f"{CURRIE}, 5.1 and 6.1",
    ),
    "over_time": Method(
        "Divide the run into equal periods, take each replication's mean in each, and form a t "
        "interval across the replications.",
        ("in each period: mean ± t(n − 1) · S / √n",),
        "Independent replications, with enough observations in each period.",
        f"{CURRIE}, 4",
    ),
    "automatic": Method(
        "The automatic interval chooses its own cut, measures the variance from the slowest swings "
        "of many small batch means, and lengthens the arm on the side of the skew. It refuses "
        "when the run is too short or still drifting. The manual interval treats each of your "
        "k batch means as a replication, dropping the remainder at the start; von Neumann's "
        "test asks whether neighbours are still correlated. Until you set a warm-up, both use "
        "the automatic cut.",
        (
            "manual: mean ± t(k − 1) · S / √k",
            "C = 1 − Σ(Y(j) − Y(j+1))² / (2 Σ(Y(j) − mean)²),   z = C · √((k² − 1) / (k − 2))",
        ),
        "A steady state exists, and the run has seen its typical ups and downs.",
        f"{CURRIE}, 3.2. The automatic interval is Halfwidth's own: see Steady state in the manual",
    ),
    "correlogram": Method(
        "The correlation between values a given lag apart. Inside the band it cannot be told "
        "from noise. One source batches at the lag where that first happens, another at ten "
        "times it; only the larger leaves the batch means nearly independent.",
        (
            "r(k) = Σ (Y(i) − mean)(Y(i+k) − mean) / Σ (Y(i) − mean)²",
            "band: ± 1.96 · √((1 + 2 Σ r(j)²) / n), over j < k",
        ),
        "The warm-up has been deleted.",
        f"{ARENA}, 11.5.3; {CENTENO}, 4",
    ),
    "batch_means": Method(
        "Small batches are correlated with their neighbours, so they understate the error. "
        "Very large ones are few, so their interval is wide and erratic.",
        ("mean ± t(k − 1) · S / √k, for k batch means",),
        "At least 10 batches, and preferably 30, with independent and roughly normal means.",
        f"{ARENA}, 11.5.4; {TOPALOGLU}",
    ),
    "estimators": Method(
        "Two more ways to the variance of the mean: add up the autocovariances c(j), or start a "
        "batch of m at every observation.",
        (
            "autocovariances: [c(0) + 2 Σ (1 − j/n) · c(j)] / n, for j up to the lag",
            "overlapping: m / (n − m) · the mean of (batch mean − mean)²",
        ),
        "The lag or batch outlasts the correlation, and the lag is under a quarter of the run.",
        f"{ARENA}, 11.5.3",
    ),
    "arena": Method(
        "ARENA starts with 20 batches of 16 observations (or of 0.25 units of time), and merges "
        "them in pairs whenever there are 40. It prints “Insufficient” below 320 observations "
        "(or 320 changes and 5 units of time), and “Correlated” when von Neumann's test rejects.",
        ("mean ± t(k − 1) · S / √k at 95%, for 20 to 39 batches",),
        "ARENA does not document the level of its test. This uses 5%, so "
        "borderline runs may differ.",
        "ARENA's rule for the half-widths in its reports",
    ),
    "run_length": Method(
        "The warm-up, the time to collect the batches, and a margin of 1% on the latter.",
        ("warm-up + 1.01 · batches · size / rate",),
        "Observations keep arriving at the same rate.",
        f"{CENTENO}, 4",
    ),
    "run_quantile": Method(
        "Take the percentile q of the whole run and of each of 10 sections. The sections' "
        "spread around q gives the error.",
        ("q ± t(9) · √(Σ (q(j) − q)² / (10 · 9))",),
        "Sections are long enough to be independent, and each has seen the tail.",
        "The method of sectioning",
    ),
    "two_scenarios": Method(
        "Pairing takes the difference within each replication, matched by its label, so luck "
        "that both scenarios shared cancels out. Welch's interval needs no pairs, nor equal "
        "counts or variances. An interval that holds 0 shows no difference, "
        "but no equality either.",
        ("paired: mean(D) ± t(n − 1) · S(D) / √n", "Welch: difference ± t · √(S₁²/n₁ + S₂²/n₂)"),
        "Roughly normal means. The count that would settle it gives an 80% chance of doing so.",
        f"{TOPALOGLU}; {CURRIE}, 6.1",
    ),
    "boxes": Method(
        "Each box spans the middle half of a scenario's replications, with a line at the median.",
        ("whiskers reach the last value within 1.5 box lengths",),
        "Nothing: it describes the data.",
        NELSON,
    ),
    "many_scenarios": Method(
        "Among many 95% intervals some will miss, so Bonferroni's rule makes each one wider. "
        "ANOVA asks only whether all the means are equal; when paired, it takes replications as "
        "blocks, with Greenhouse and Geisser's correction.",
        ("each of c intervals has level 1 − α / c",),
        "Roughly normal means. One-way ANOVA also needs equal variances.",
        f"{CURRIE}, 6.2; {CENTENO}, 5",
    ),
    "selection": Method(
        "A scenario stays in contention unless another beats it by more than chance allows. The "
        "same margins bound how far each is from the best of the others. After the replications "
        "needed, take the best-looking one: it is within the indifference zone d of the best.",
        (
            "keep i if mean(i) ≥ mean(j) − t · se(i, j) for all j, with t at 1 − α/(k − 1)",
            "paired: t² · max S(i, j)² / d²      independent: (h · S(i) / d)², with Rinott's h",
        ),
        "Roughly normal means. Variances may differ, and random numbers may be shared if paired.",
        f"{CURRIE}, 6.2; Hsu's comparison with the best; Rinott's procedure",
    ),
    "effects": Method(
        "A main effect is the change in the mean between two levels, averaged over the other "
        "factors. An interaction is half the change that one factor makes to another's effect. "
        "Effects that the design cannot tell apart are reported as one, and named.",
        ("effect = Σ weight(i) · mean(i), with a paired or Satterthwaite t interval",),
        "Interactions of three or more factors are negligible. Each interval holds on its own.",
        f"{CENTENO}, 2",
    ),
    "metamodel": Method(
        "A least-squares formula for the response in terms of the factors, in their own units. "
        "Its intervals allow for simulation noise, but not for a formula of the wrong shape.",
        ("response = b₀ + Σ b(i) · x(i) [+ Σ b(i, j) · x(i) · x(j) + Σ b(i, i) · x(i)²]",),
        "The formula has the right terms: check the residual plot.",
        f"{CENTENO}, 2",
    ),
}
