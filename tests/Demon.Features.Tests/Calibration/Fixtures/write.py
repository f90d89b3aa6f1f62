"""Writes the files beside it with NumPy, SciPy and h5py: python3 write.py. ArrayFileTests knows the same samples, at 4 kHz."""
import os
import struct
import wave

import h5py
import numpy as np
from scipy.io import savemat, wavfile

os.chdir(os.path.dirname(os.path.abspath(__file__)))
n = np.arange(300)
x = (n * n * 37 + n * 11) % 201 - 100
t = n / 4000
other = ((n * n * 5) % 17).astype("i1")

with h5py.File("plain.h5", "w") as file:
    file["x"] = x.astype("f4")
    file["x"].attrs["units"] = "nm"
    file.attrs["Sample rate (kHz)"] = 4
    file["temp"] = 295.0

with h5py.File("runs.h5", "w", libver=("v110", "v114")) as file:
    for name, rate, values in ("run1", 1000, other), ("run2", 4000, x):
        file.create_dataset(f"{name}/x", data=values.astype(">i2"), chunks=(64,), compression="gzip", shuffle=True, fletcher32=True)
        file[f"{name}/settings/sampleRate"] = rate
    file["unit"] = "nm"
    file.create_dataset("wide", data=np.c_[other, x * 2].astype("i2"), chunks=(100, 2), maxshape=(None, 2), compression="gzip")
    file["wide"].attrs.update(scale_factor=0.5, units=np.bytes_("nm"), dt=2.5e-4)
    file["table"] = np.rec.fromarrays([(n * 250).astype("u4"), x.astype("i1")], names="t_us,x_nm")
    file["image"] = np.zeros((3, 4, 5), "u1")
    file.create_dataset("unfilled", shape=(10**15,), dtype="f8", chunks=(1000,))
    file.create_dataset("squeezed", data=x.astype("f8"), compression="lzf").attrs["fs"] = 4000

# MATLAB's version 7.3 is HDF5 behind a header of 512 bytes, with the dimensions reversed.
with h5py.File("version-7.3.mat", "w", userblock_size=512) as file:
    def variable(name, values, kind):
        file.create_dataset(name, data=values, compression="gzip" if values.size > 99 else None).attrs["MATLAB_class"] = np.bytes_(kind)
        return file[name]

    variable("scan/data", np.array([t, x]), "double")
    variable("scan/unit", np.array([[ord("n")], [ord("m")]], "u2"), "char")
    variable("cells", np.array([[variable("#refs#/a", x[None, :].astype("i2"), "int16").ref]], h5py.ref_dtype), "cell")
with open("version-7.3.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

savemat("version-6.mat", {"x_nm": x.astype("i2"), "Fs": 4000.0})
savemat("version-7.mat", {
    "scan": {"note": "a bead", "data": np.c_[t, x], "unit": "nm"},
    "cells": np.array([other[:30], x.astype("f4")], dtype=object),
    "transform": other * 1j,
}, do_compression=True)

np.savez("plain.npz", x=x.astype("i2"), fs=4000, unit="nm")
np.savez_compressed("packed.npz", time=t, x=x.astype("f4"), y=other, settings={"gain": 2})
np.save("records.npy", np.rec.fromarrays([t.astype("f4"), np.full(300, "a"), x.astype("i1")], names="t (s),note,x (nm)"))
with open("appended.npy", "wb") as file:
    for piece in np.array_split(x.astype("i2"), [128, 256]):
        np.save(file, piece)
with open("times-then-values.npy", "wb") as file:
    np.save(file, t.astype("f4"))
    np.save(file, x.astype("f4"))

wavfile.write("stereo.wav", 4000, np.c_[other, x].astype("i2"))
wavfile.write("floats.wav", 4000, x.astype("f4"))
with wave.open("24-bits.wav", "wb") as file:
    file.setparams((1, 3, 4000, 0, "NONE", ""))
    file.writeframes(b"".join(struct.pack("<i", value)[:3] for value in x))
