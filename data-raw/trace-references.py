"""Multiple-precision reference values for ppillai() and photelling().

    python3 data-raw/trace-references.py [file]     (needs gmpy2; takes a quarter of an hour)

Recomputes the column log_p of tests/testthat/fixtures/trace-precise.csv, or of a file like it, from
the others. It starts from the differential equations in docs/covariance.md, but shares no numerical
method with the package, and it tests those equations:

* The Hotelling-Lawley trace, and Pillai's near an end, are Taylor series whose first coefficient is
  Selberg's integral. An upper tail is 1 less the lower, so it is right only if the law sums to 1.
* Elsewhere Pillai's is a series of Jacobi polynomials, from its moments. The first moments are
  compared with those of de Bruijn's Pfaffian.
"""

import csv
import itertools
import math
import sys

import gmpy2
from gmpy2 import mpfr

PATH = sys.argv[1] if len(sys.argv) > 1 else "tests/testthat/fixtures/trace-precise.csv"


def set_digits(digits):
    gmpy2.get_context().precision = int(3.33 * digits)
    gmpy2.get_context().emax, gmpy2.get_context().emin = gmpy2.get_emax_max(), gmpy2.get_emin_min()


def power(k, shape):
    """The exponent of the chance that k roots lie near the end that has this shape."""
    return k * (shape + (k - 1) / 2)


def log_gamma(x):
    return gmpy2.lgamma(mpfr(x))[0]


def taylor_lower_tail(q, s, alpha, beta, pillai, digits):
    """((k + sign t) S_k - sign (k + 1) S_{k+1})' = a_k S_{k-1} + b_k S_k, with S_1 = t S_0."""
    set_digits(digits + 25)
    sign, tiny = -1 if pillai else 1, mpfr(10) ** -digits
    a = [power(s - k + 1, alpha) for k in range(s + 1)]
    b = [
        -k * (alpha + beta + s - (k + 1) / 2) if pillai else k - power(k, beta)
        for k in range(s + 1)
    ]
    a, b = [mpfr(x) for x in a], [mpfr(x) for x in b]
    start, reach = power(s, alpha), digits / 2
    steep = s * (alpha + beta + s)

    # At 0, S_k is t^(start - 1 + k) times a power series.
    t = min(mpfr(q), mpfr(1) / 4, mpfr(reach) / steep)
    shapes = [beta + j / 2 for j in range(s)]
    log_c = sum(log_gamma(alpha + (s - 1) / 2 + x) - log_gamma(x) for x in shapes)
    first = gmpy2.exp(log_c - log_gamma(start) + (start - 1) * gmpy2.log(t))
    values, tail, old = [0] * (s + 2), 0, [0] * (s + 2)
    for n in itertools.count():
        term = [0] * (s + 2)
        for k in range(1, s + 1):
            m = start - 1 + k + n
            rest = (b[k] - sign * m) * old[k] * t + sign * (k + 1) * m * old[k + 1]
            if k == 1:
                term[0] = first if n == 0 else rest / (t * n)
            term[k] = (a[k] * term[k - 1] * t + rest) / (k * m)
        values = [v + x for v, x in zip(values, term)]
        tail += term[1] / (start + n)
        old = term
        if n > 5 and all(abs(x) <= tiny * abs(v) for v, x in zip(values, term)):
            break

    while t < q:
        room = min(t, 1 - t) if pillai else t
        rate = start / t + steep / (1 - t) if pillai else (start / t + power(s, beta)) / (1 + t)
        h = min(q - t, room / 4, reach / rate)
        term, divisors = values, [1 / (k + sign * t) for k in range(s + 1)]
        for n in itertools.count(1):
            step = h / n
            tail += term[0] * step
            new = [0] * (s + 2)
            for k in range(s, 0, -1):
                right = (a[k] * term[k - 1] + (b[k] - sign * n) * term[k]) * step
                new[k] = (right + sign * (k + 1) * new[k + 1]) * divisors[k]
            new[0] = (new[1] - h * term[0]) / t
            term, values = new, [v + x for v, x in zip(values, new)]
            if n > 5 and all(abs(x) <= tiny * abs(v) for v, x in zip(values, term)):
                break
        t = t + h if h < q - t else q
    return tail


def chain_moments(s, alpha, beta, count):
    """E (V / s)^n for n < count, from the moments within each state of the chain."""
    up, down = [power(s - k, alpha) for k in range(s + 1)], [power(k, beta) for k in range(s + 1)]
    m = [mpfr(1)]
    for k in range(s):
        m.append(m[-1] * up[k] / down[k + 1])
    total = sum(m)
    moments = [mpfr(1)]
    for n in range(1, count):
        pivots, right = [mpfr(n + up[0])], [mpfr(0)]
        for k in range(1, s + 1):
            share = up[k - 1] / pivots[-1]
            pivots.append(n + up[k] + down[k] - share * down[k])
            right.append(n * k * m[k] / s + share * right[-1])
        m[s] = right[s] / pivots[s]
        for k in range(s - 1, -1, -1):
            m[k] = (right[k] + down[k + 1] * m[k + 1]) / pivots[k]
        moments.append(sum(m) / total)
    return moments


def determinant(rows):
    result = mpfr(1)
    while rows:
        best = max(range(len(rows)), key=lambda i: abs(rows[i][0]))
        pivot = rows.pop(best)
        result *= pivot[0]
        rows = [[x - row[0] / pivot[0] * y for x, y in zip(row[1:], pivot[1:])] for row in rows]
    return abs(result)


def check_moments(s, alpha, beta, order=6):
    """At a tiny z, the Pfaffian for E exp(z V / s) must agree with the chain's first moments."""
    set_digits(1200)
    z, size = mpfr(10) ** -60, s + order + 1

    def beta_function(x, y):
        return gmpy2.exp(log_gamma(x) + log_gamma(y) - log_gamma(x + y))

    single = [beta_function(alpha + i, beta) for i in range(size)]
    double = [beta_function(2 * alpha + i, 2 * beta) for i in range(2 * size)]
    skew = [[0] * size for _ in range(size)]
    for i in range(size):
        for j in range(i, size - 1):
            skew[i][j + 1] = ((alpha + j) * skew[i][j] + 2 * double[i + j]) / (alpha + beta + j)
            skew[j + 1][i] = -skew[i][j + 1]

    def pfaffian(z):
        e = list(enumerate((z / s) ** n / math.factorial(n) for n in range(order + 1)))
        rows = [
            [sum(x * y * skew[i + m][j + n] for m, x in e for n, y in e) for j in range(s)]
            for i in range(s)
        ]
        if s % 2:
            border = [sum(x * single[i + m] for m, x in e) for i in range(s)]
            rows = [row + [x] for row, x in zip(rows, border)] + [[-x for x in border] + [mpfr(0)]]
        return gmpy2.sqrt(determinant(rows))

    moments = chain_moments(s, alpha, beta, order + 1)
    series = sum(m * z**n / math.factorial(n) for n, m in enumerate(moments))
    assert abs(pfaffian(z) / pfaffian(mpfr(0)) - series) < z ** (order + 0.8)


def jacobi_upper_tails(q, s, alpha, beta, count):
    """Partial sums for P(V > q), from count / 2 terms to count, around a beta law."""
    set_digits(3 * count + 200)
    y, a, b = q / s, mpfr(power(s, alpha)), mpfr(power(s, beta))
    front = y**a * (1 - y) ** b * gmpy2.exp(log_gamma(a + b) - log_gamma(a) - log_gamma(b))
    total, term, n = 0, 1 / b, 0
    while term > total * mpfr(10) ** -200:
        total, term, n = total + term, term * (a + b + n) * (1 - y) / (b + 1 + n), n + 1
    # Each list holds E Y^j P_n(Y) for the monic P_n; `value` and `slope` are those of P_n at y.
    before, mixed = [0] * (count + 2), chain_moments(s, alpha, beta, count + 1)
    value, slope, norm, link, sums = (0, 1), (0, 0), 1, 0, []
    for n in range(count):
        d = 2 * n + a + b
        centre = a / d if n == 0 else (1 + (a - b) * (a + b - 2) / (d * (d - 2))) / 2
        raised = [u - centre * v - link * w for u, v, w in zip(mixed[1:], mixed, before)]
        before, mixed = mixed, raised
        slope = slope[1], value[1] + (y - centre) * slope[1] - link * slope[0]
        value = value[1], (y - centre) * value[1] - link * value[0]
        link = (n + 1) * (n + a) * (n + b) * (n + a + b - 1) / (d * d * (d * d - 1))
        norm *= link
        total += mixed[0] / norm * slope[1] / ((n + 1) * (n + a + b))
        sums.append(front * total)
    return sums[count // 2 :: count // 8] + sums[-1:]


def tail(row):
    dim, df1, df2, q = int(row["dim"]), float(row["df1"]), float(row["df2"]), float(row["q"])
    s, alpha, beta = int(min(dim, df1)), (abs(df1 - dim) + 1) / 2, (df2 - dim + 1) / 2
    pillai, lower = row["trace"] == "pillai", row["lower_tail"] == "TRUE"
    set_digits(100)
    q = mpfr(q)
    if pillai and q > s / 2:
        q, alpha, beta, lower = s - q, beta, alpha, not lower
    if not pillai or q < 0.95:
        below = taylor_lower_tail(q, s, alpha, beta, pillai, int(row["digits"]))
        return below if lower else 1 - below
    check_moments(s, alpha, beta)
    if lower:
        q, alpha, beta = s - q, beta, alpha
    for count in (128, 256, 512, 1024, 2048):
        sums = jacobi_upper_tails(q, s, alpha, beta, count)
        if all(abs(x / sums[-1] - 1) < 1e-12 for x in sums):
            return sums[-1]
    raise ArithmeticError(f"The series did not converge for {row}")


with open(PATH, newline="") as file:
    rows = list(csv.DictReader(file))
for row in rows:
    row["log_p"] = format(gmpy2.log(tail(row)), ".16f")
with open(PATH, "w", newline="") as file:
    writer = csv.DictWriter(file, rows[0].keys(), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
