"""Recordings as other programs write them."""
import json
import struct
import tarfile
import zipfile
from pathlib import Path

import h5py
import numpy as np

from support import RATE_HZ


def write_sigmf(data, captures=(), stem="a", **fields):
    Path(f"{stem}.sigmf-data").write_bytes(data)
    known = {"core:datatype": "cf32_le", "core:sample_rate": RATE_HZ, "core:version": "1.0.0"}
    given = {f"core:{key}": value for key, value in fields.items()}
    Path(f"{stem}.sigmf-meta").write_text(json.dumps({
        "global": known | given, "annotations": [],
        "captures": [{f"core:{key}": value for key, value in capture.items()}
                     for capture in captures]}))


def write_archive(name, *members):
    if name.endswith(".zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for member in members:
                archive.write(member, f"lab/{member}")
        return
    packing = name.rpartition(".")[2].replace("sigmf", "")
    speed = {"": {}, "xz": {"preset": 0}}.get(packing, {"compresslevel": 1})
    with tarfile.open(name, f"w:{packing}", format=tarfile.PAX_FORMAT, **speed) as archive:
        for member in members:
            archive.add(member, f"lab/{member}")


def wav_header(kind, channels, bits, rate_hz, data_bytes, coding=1):
    """`kind` is RIFF, or RF64 with its sizes in ds64 and the extensible format."""
    width = channels * bits // 8
    fields = struct.pack("<HHIIHH", 0xfffe if kind == b"RF64" else coding, channels, int(rate_hz),
                         int(rate_hz) * width % 2 ** 32, width, bits)
    if kind == b"RIFF":
        return struct.pack("<4sI8sI16s4sI", kind, 36 + data_bytes, b"WAVEfmt ", 16, fields, b"data",
                           data_bytes)
    return (struct.pack("<4si8sIQQQI", kind, -1, b"WAVEds64", 28, 96 + data_bytes, data_bytes,
                        data_bytes // width, 0)
            + struct.pack("<4sI16sHHIH", b"fmt ", 40, fields, 22, bits, 0, coding)
            + bytes.fromhex("000000001000800000aa00389b71") + struct.pack("<4si", b"data", -1))


def write_mat73(name, variables):
    """As MATLAB's save -v7.3: HDF5 behind a header, with the axes reversed."""
    def add(group, key, value):
        if isinstance(value, dict):
            node, kind = group.create_group(key), "struct"
            node.attrs.create("MATLAB_fields", np.array(
                [*(np.frombuffer(field.encode(), "S1") for field in value), None], object)[:-1],
                dtype=h5py.vlen_dtype(np.dtype("S1")))
            for field, inner in value.items():
                add(node, field, inner)
        else:
            array = np.ascontiguousarray(np.atleast_2d(value).T)
            part = array.real.dtype
            if array.dtype.kind == "c":
                array = array.view([("real", part), ("imag", part)])
            node = group.create_dataset(key, data=array, compression="gzip")
            kind = {"float64": "double", "float32": "single"}.get(part.name, part.name)
        node.attrs["MATLAB_class"] = np.array(kind, f"S{len(kind) + 1}")

    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in variables.items():
            add(file, key, value)
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(116) + bytes(8) + b"\0\2IM")
