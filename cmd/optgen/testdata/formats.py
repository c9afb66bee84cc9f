"""Checks the command against nibabel and tifffile, both ways. Usage: python3 formats.py OPTGEN

Each stack is written by one of them or by Pillow, and fitted with a line. The maps are read back, and compared with numpy.polyfit.
"""
import itertools
import os
import subprocess
import sys
import tempfile

import nibabel
import numpy as np
import tifffile
from PIL import Image

OPTGEN = os.path.abspath(sys.argv[1])
RANDOM = np.random.default_rng(1)
AFFINE = np.array([[0, -2, 0, 90], [1.5, 0, 0, -20], [0, 0, 3, 7], [0, 0, 0, 1]])
checked = 0


def check(path, curves, read_map, *flags, mask=None):
    global checked
    subprocess.run([OPTGEN, "fit", "line", path, "--maps", "maps", *flags], check=True, stdout=subprocess.DEVNULL)
    want = np.polyfit(np.arange(curves.shape[-1]), curves.reshape(-1, curves.shape[-1]).T.astype(float), 1)[0].reshape(curves.shape[:-1])
    if mask is not None:
        want[~mask] = np.nan
    np.testing.assert_allclose(read_map("slope"), want, rtol=1e-6, atol=1e-9, err_msg=path)
    np.testing.assert_array_equal(read_map("status"), ~np.isnan(want))
    checked += 1


def read_nifti(name):
    image = nibabel.load(f"maps/{name}.nii.gz")
    np.testing.assert_allclose(image.affine, AFFINE, atol=1e-6)
    return image.get_fdata()


def read_tiff(name):
    image = tifffile.imread(f"maps/{name}.tif")
    assert image.dtype == np.float32
    return image


def check_nifti():
    kinds = itertools.cycle(["i2", "u1", "f4", "u2", "f8", "i4", "i1"])
    for version, order, extension in itertools.product([nibabel.Nifti1Image, nibabel.Nifti2Image], "<>", [".nii", ".nii.gz"]):
        header = version.header_class(endianness=order)
        header.set_data_dtype(order + next(kinds))
        image = version(RANDOM.normal(500, 100, (5, 4, 3, 6)), AFFINE, header)  # integers get a scale
        image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"an extension moves the data"))
        nibabel.save(image, "stack" + extension)
        check("stack" + extension, nibabel.load("stack" + extension).get_fdata(), read_nifti)
    mask = RANDOM.random((5, 4, 3)) < 0.7
    nibabel.save(nibabel.Nifti1Image(mask.astype("u1")[..., None], AFFINE), "mask.nii.gz")
    np.savetxt("times.txt", np.arange(6)[None], "%g")
    check("stack.nii.gz", nibabel.load("stack.nii.gz").get_fdata(), read_nifti, "--mask", "mask.nii.gz", "--samples", "times.txt", mask=mask)


def check_tiff():
    pages = RANDOM.normal(60, 15, (6, 37, 21))
    for dtype, options in [
        ("u2", {}), ("f4", dict(bigtiff=True)), ("i2", dict(byteorder=">", rowsperstrip=5)), ("u2", dict(imagej=True)), ("u2", dict(imagej=True, truncate=True)),
        ("f8", dict(compression="zlib", byteorder=">", bigtiff=True)), ("u2", dict(compression="zlib", predictor=True, byteorder=">")),
        ("i4", dict(compression="zlib", predictor=True, tile=(16, 16))), ("u1", dict(tile=(32, 16))), ("f2", dict(ome=False)), ("u2", dict(truncate=True)),
    ]:
        tifffile.imwrite("stack.tif", pages.astype(dtype), **options)
        check("stack.tif", np.moveaxis(pages.astype(dtype), 0, -1), read_tiff)
    for dtype, compression, predictor in [("u2", "tiff_lzw", 1), ("u2", "tiff_lzw", 2), ("f4", "tiff_lzw", 3), ("u1", "packbits", 1), ("f4", "tiff_adobe_deflate", 3)]:
        images = [Image.fromarray(page) for page in pages.astype(dtype)]
        images[0].save("stack.tiff", save_all=True, append_images=images[1:], compression=compression, tiffinfo={317: predictor})
        check("stack.tiff", np.moveaxis(pages.astype(dtype), 0, -1), read_tiff)
    mask = RANDOM.random(pages.shape[1:]) < 0.7
    tifffile.imwrite("mask.tif", mask)
    check("stack.tiff", np.moveaxis(pages.astype("f4"), 0, -1), read_tiff, "--mask", "mask.tif", mask=mask)


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    check_nifti()
    check_tiff()
print(checked, "stacks agree")
