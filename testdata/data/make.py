"""Writes the samples of the worked pages. Run it in this folder."""
import numpy as np
from scipy.integrate import odeint
from scipy.spatial.transform import Rotation
from scipy.special import voigt_profile

random = np.random.default_rng(2)


def save(name, header, columns, formats):
    np.savetxt(name, np.column_stack(columns), formats, ",", header=header, comments="")


# A round cell whose lifetime rises from 1 ns on the left to 3 ns on the right.
t = 0.1 * np.arange(128)
irf = np.exp(-(((t - 1.5) / 0.2) ** 2) / 2)
row, column = np.mgrid[:24, :24]
cell = np.hypot(row - 11.5, column - 11.5) < 10
fine = np.linspace(0, t[-1], 20 * len(t) - 19)
shapes = np.array([np.convolve(np.interp(fine, t, irf), np.exp(-fine / tau) - (fine == 0) / 2)[: len(fine) : 20] for tau in np.linspace(1, 3, 24)])
means = 2000 * cell[..., None] * shapes / shapes.sum(1, keepdims=True) + 0.2
np.save("cell.npy", random.poisson(means).astype(np.uint8))
np.save("cell_mask.npy", cell)
save("cell_irf.csv", "t,irf", [t, irf], ["%.1f", "%.6f"])

# Three compounds with one top, bottom and slope. The last is too weak to reach its bottom.
dose = np.r_[0, 0.01 * 10 ** (np.arange(9) / 2)]
wells = [5 + 95 / (1 + (dose / ec50) ** 1.1) + random.normal(0, 2.5, len(dose)) for ec50 in (0.3, 2, 60)]
save("compounds.csv", "dose,alpha,beta,gamma", [dose, *wells], ["%.3g"] + 3 * ["%.1f"])

x = np.linspace(585, 593, 161)
lines = 300 * voigt_profile(x - 588.6, 0.15, 0.1) + 150 * voigt_profile(x - 589.4, 0.15, 0.1)
save("doublet.csv", "x,y", [x, random.poisson(20 + lines)], ["%.2f", "%d"])

f = np.logspace(-1, 5, 37)
s = 2j * np.pi * f
z = 20 + 1 / (1 / (250 + 120 / np.sqrt(s)) + 4e-5 * s**0.85)
z += 0.005 * abs(z) * (random.normal(size=len(f)) + 1j * random.normal(size=len(f)))
save("impedance.csv", "f,re,im", [f, z.real, z.imag], "%.5g")

hours = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 20, 24])
solution = odeint(lambda y, _: [-1.2 * y[0], 1.2 * y[0] / 25 - y[1] / (4 + y[1])], [300, 0], np.r_[0, hours], rtol=1e-10)
save("plasma.csv", "t,y", [hours, solution[1:, 1] + random.normal(0, 0.05, len(hours))], ["%g", "%.3f"])

# The 9 by 6 corners of a board, 25 mm apart, in ten views of one camera.
X, Y = 0.025 * (np.mgrid[:6, :9][::-1].reshape(2, -1) - [[4], [2.5]])
views = []
for view in range(1, 11):
    seen = Rotation.from_rotvec(random.normal(0, 0.3, 3)).apply(np.c_[X, Y, 0 * X]) + random.uniform([-0.05, -0.05, 0.35], [0.05, 0.05, 0.55])
    ray = seen[:, :2] / seen[:, 2:]
    r2 = (ray**2).sum(1, keepdims=True)
    pixels = 820 * ray * (1 - 0.25 * r2 + 0.1 * r2**2) + [312, 247] + random.normal(0, 0.3, ray.shape)
    views.append(np.c_[view + 0 * X, X, Y, pixels])
save("views.csv", "view,X,Y,u,v", np.vstack(views).T, ["%d", "%.4f", "%.4f", "%.2f", "%.2f"])
