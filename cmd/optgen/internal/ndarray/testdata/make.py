"""Writes the arrays of the tests with NumPy, nibabel and tifffile. Element [i, j, k, l] of each is 24i + 12j + 4k + l."""
import zipfile

import nibabel
import numpy as np
import tifffile

counting = np.arange(72).reshape(3, 2, 3, 4)
for name, dtype in dict(u1="u1", u2="<u2", i2_big=">i2", u4="<u4", i4="<i4", i8="<i8", f2="<f2", f4_big=">f4", f8="<f8").items():
    np.save("counting_" + name, counting.astype(dtype))
np.save("counting_fortran", np.asfortranarray(counting.astype("<u2")))
np.savez_compressed("counting_archive", counting.astype("<f4"))
np.savez("several", a=counting, b=counting)
np.save("complex", np.array([1j]))
np.save("huge", np.array([1, 2**53 + 1]))
nibabel.save(nibabel.Nifti1Image(counting.astype("i2"), np.eye(4)), "counting.nii")
nibabel.save(nibabel.Nifti2Image(counting.astype("f4"), np.eye(4)), "counting.nii.gz")
tifffile.imwrite("counting.tif", counting.reshape(6, 3, 4).astype("u2"), photometric="minisblack", compression="zlib", predictor=True)
tifffile.imwrite("counting_big.tif", counting.reshape(2, 6, 6).astype("u1"), bigtiff=True, byteorder=">")
tifffile.imwrite("hyperstack.tif", counting.astype("u1"), imagej=True, metadata=dict(axes="TCYX"))
with zipfile.ZipFile("repeated.npz", "w") as archive:
    archive.writestr("notes.txt", "no array")
    archive.write("huge.npy", "a.npy")
    archive.write("counting_u1.npy", "a.npy")
