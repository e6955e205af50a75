"""The models' formulas as text, with each set's own coefficients."""

from riskmc.messages import Message, Text
from riskmc.physics.atmosphere import GOST_ATTENUATION
from riskmc.physics.flash_fire import MOLAR_VOLUME, THERMAL_EXPANSION, FlashFireSet
from riskmc.physics.harm import Probit
from riskmc.physics.numerics import Number

VIEW_FACTORS: dict[str, Text] = {
    "facing": "F = D^2 / (4 (r^2 + H^2))",
    "vertical": Message(
        "F = r D^2 / (4 (r^2 + H^2)^1.5) for r >= D/2; nearer in, the part of the ball in view"
    ),
    "horizontal": "F = H D^2 / (4 (r^2 + H^2)^1.5)",
    "old": "F = h / (4 (h^2 + (r/D)^2)^1.5), h = H/D + 0.5",
}
_PATH = "x = sqrt(r^2 + H^2) - D/2"
_HUMID = {
    "power": f"tau = 2.02 (Pw x)^-0.09, {_PATH}",
    "wayne": "tau = 1.006 - 0.01171 w - 0.02368 w^2 - 0.03188 c + 0.001164 c^2, "
    f"w = lg(2.16507 Pw x / Ta), c = lg(273 x / Ta), {_PATH}",
}
WATER_PRESSURE = "Pw = 133.322 RH exp(20.386 - 5132 / Ta), Ta = ta + 273.15"
FLASHED = "delta = 1 - exp(-cp (T - Tb) / L)"
MASS_RULES: dict[str, Text] = {
    "mchs-533": Message("delta, and 1 for delta >= 0.35"),
    "ccps": "min(3 delta, 1)",
}
BLAST = {
    "energy": "E = 0.5 cp M (T - Tb)",
    "reduced_mass": "m' = E / 4520",
    "overpressure": "dP = 101 (0.8 m'^0.33 / r + 3 m'^0.66 / r^2 + 5 m' / r^3)",
    "impulse": "I = 123 m'^0.66 / r",
    "blast_probit": "Pr = 5 - 0.26 ln((17.5 / dP)^8.4 + (290 / I)^9.3)",
    "blast_lethality": "P2 = Phi(Pr - 5)",
    "lethality": "P = 1 - (1 - P1) (1 - P2)",
}
DISCHARGE = {
    "gas": "G = mu A sqrt(p rho 2k/(k - 1) x^(2/k) (1 - x^((k - 1)/k))), "
    "x = max(p0/p, (2/(k + 1))^(k/(k - 1)))",
    "liquid": "G = mu A rho sqrt(2 (p - p0)/rho + 2 g h)",
    "vapour": "Gv = mu A pc sqrt(M/(R Tc) (0.167 (p/pc)^5 + 0.534 (p/pc)^1.95))",
    "flashing": "G = Gv sqrt(p/pc rho/rho_v) / (1.22 (T/Tc)^1.5)",
}
SPREAD = Message("S = f V, with f = 5, 20 or 150 per m; within a bund, at most its area")
EVAPORATION = Message("1e-6 sqrt(M) ps S t, or the boil-off of a liquefied gas, for an hour")
DENSE_GAS = (
    "d(rho h)/dt + div(rho h V) = Q + rho_a w",
    "d(rho h C)/dt + div(rho h C V) = C0 Q + div(h mu/0.7 grad C)",
    "d(rho h V)/dt + div(rho h V V) = -grad(g (rho - rho_a) h^2/2) - g (rho - rho_a) h grad z "
    "+ div(h s) + rho_a w Va + F",
)
INTEGRAL = (
    "A = pi B^2 + 2 B u T, H = m v / A, u = u(0.6 H + z0), dx/dt = u",
    "dB/dt = uf = sqrt(g' H) Ri / (Ri + 7), Ri = g' H / w^2",
    "dr/dt = rho_a / m (0.55 w A / (phi + 0.1125 Ri) + (0.59 2 pi B + 0.3 2 u T) H uf)",
    "C = erf(B / (sqrt(2) sigma_y)) erf(A / (4 sqrt(2) B sigma_x)) / v",
)
CLOUD_HARM = {
    "flame": Message("P = 1 for max c(t) >= LFL, else 0"),
    "table": Message("P = f(D / D50), D = sum(c dt)"),
    "probit": Message("P = Phi(a + b ln sum(c^n dt) - 5)"),
}


def flash_fire_formulas(method: FlashFireSet) -> dict[str, Text]:
    size = Message("(m / (rho LFL))^{}", power(method.lfl_exponent))
    radius = Message("{:g} {}", method.lfl_radius_coefficient, size)
    if method.least_lfl_radius:
        radius = Message("max({}, {:g})", radius, method.least_lfl_radius)
    return {
        "vapour_density": f"rho = M / ({MOLAR_VOLUME} (1 + {THERMAL_EXPANSION} t))",
        "lfl_radius": Message("R_LFL = {}", radius),
        "lfl_height": Message("Z_LFL = {:g} {}", method.lfl_height_coefficient, size),
        "radius": Message("R = {:g} R_LFL", method.radius_factor),
    }


def transmissivity_formula(name: str, attenuation: Number = GOST_ATTENUATION) -> str:
    return _HUMID.get(name) or f"tau = exp(-{attenuation:g} x), {_PATH}"


def probit_formula(probit: Probit, varying: bool = False) -> Text:
    share = "" if probit.dose_share == 1 else f"{probit.dose_share:g} "
    flux = "q(u)" if varying else "q"
    flux = flux if probit.flux_scale == 1 else f"({probit.flux_scale:g} {flux})"
    load = f"{flux}^{power(probit.exponent)}"
    start = f"Pr = {probit.a:g} + {probit.b:g} ln({share}t "
    return Message("{}mean({}))", start, load) if varying else f"{start}{load})"


def power(exponent: Number) -> str:
    return {1 / 3: "(1/3)", 4 / 3: "(4/3)"}.get(float(exponent), f"{exponent:g}")
