"""Writes the arrays of the tests with NumPy. Element [i, j, k, l] of each is 24i + 12j + 4k + l."""
import numpy as np

counting = np.arange(72).reshape(3, 2, 3, 4)
for name, dtype in dict(u1="u1", u2="<u2", i2_big=">i2", u4="<u4", i4="<i4", i8="<i8", f2="<f2", f4_big=">f4", f8="<f8").items():
    np.save("counting_" + name, counting.astype(dtype))
np.save("counting_fortran", np.asfortranarray(counting.astype("<u2")))
np.savez_compressed("counting_archive", counting.astype("<f4"))
np.savez("several", a=counting, b=counting)
np.save("complex", np.array([1j]))
np.save("huge", np.array([1, 2**53 + 1]))
