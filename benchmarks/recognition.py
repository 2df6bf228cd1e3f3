"""Score the recognition of outlined, stroked and scanned text: ``python benchmarks/recognition.py FOLDER... [-v]``.

Each folder has PDFs and their labels, as for score_drawings.py. A PDF with real text is turned to outlines by
Ghostscript (``gs -dNoOutputFonts``); one with no text is stroked already. Each is also made into a simulated scan:
300 dpi, skewed by 0.4°, blurred, noisy and cut to one bit.

The labels counted are the toleranced sizes, threads, frames and roughness marks outside tables; on a scan, the sizes.
One is *read* if an item has its values and is not doubtful. Such an item is *wrong* if neither a label nor an item of
the original PDF says the same. A scan's proposals are scored as they read once a person has confirmed them.
Since untoleranced sizes have no labels, all the items are also compared with the original's.
"""

from __future__ import annotations

import argparse
import math
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
from labels import Label, read_labels
from measure import report
from PIL import Image, ImageFilter
from score_drawings import MEASURED_KINDS, is_own_tolerance, take

import kvalitet as kv
from kvalitet.judging import item_of
from kvalitet.readers import read_file
from kvalitet.readers.drawings.mark_reading import read_marks
from kvalitet.validators.model import Context

# No threshold for text was set, and no fault looked into, on these.
HELD_OUT = {
    "acad_cn_pinion_shaft", "edocr_sw_elevator", "inv_galvo_mount", "kompas_milling_fixture", "kompas_piston",
    "ru_kompas_reducer", "sw_gearbox_input_shaft", "sw_odri_centre_pulley_inch",
}  # fmt: skip
A0_PIXELS, A2_MM2 = 139e6, 420 * 594
COMPARED = ("size", "fit", "angle", "thread", "geometric", "roughness")
VALUES = ("size_mm", "angle_deg", "hole_class", "shaft_class", "pitch_mm", "characteristic", "zone_mm", "max_um")
DEVIATIONS = ("upper_um", "lower_um", "upper_deg", "lower_deg")


def labels_in(folder: Path) -> dict[Path, list[Label]]:
    labels = read_labels(next(folder.glob("labels.csv"), folder / "callouts.csv"))
    return {folder / name: rows for name, rows in labels.items() if name.endswith(".pdf")}


def outlined(source: Path, target: Path) -> Path:
    options = ["-q", "-sDEVICE=pdfwrite", "-dNoOutputFonts", "-dAutoRotatePages=/None"]
    subprocess.run(["gs", *options, "-o", str(target), str(source)], check=True)
    return target


def scanned(source: Path, target: Path) -> Path:
    page = pdfium.PdfDocument(source)[0]
    scale = min(300 / 72, math.sqrt(A0_PIXELS / math.prod(page.get_size())))  # a larger sheet is printed on A0
    picture = page.render(scale=scale, grayscale=True).to_pil().rotate(0.4, Image.Resampling.BILINEAR, fillcolor=255)
    shades = np.asarray(picture.filter(ImageFilter.GaussianBlur(0.8)))
    noise = np.random.default_rng(1).normal(0, 12, (1024, shades.shape[1])).astype(np.int16)
    Image.fromarray(shades + np.resize(noise, shades.shape) > 165).save(target, dpi=(300, 300))
    return target


def items_of(path: Path, confirmed: bool = False) -> tuple[list[kv.Item], float]:
    """The file's items, and the CPU seconds that it took to read it and draw its picture."""
    start = time.process_time()
    try:
        drawing = read_file(path, kv.ReadOptions())
        if confirmed:
            drawing.marks = [replace(mark, doubtful=False) for mark in drawing.marks]
        found = read_marks(drawing)
    except kv.KvalitetError as error:
        print(f"     {path.name}: {error}")
        return [], time.process_time() - start
    items = [item_of(entry, Context()) for entry in found.entries]
    return [item for item in items if item.kind in COMPARED and meaning(item)[1:]], time.process_time() - start


def meaning(item: kv.Item) -> tuple[object, ...]:
    keys = (*VALUES, *DEVIATIONS) if is_own_tolerance(item) else VALUES
    return item.kind, *((key, item.values[key]) for key in keys if item.values.get(key) is not None)


def score(name: str, items: list[kv.Item], labels: list[Label], original: list[kv.Item], verbose: bool) -> Counter[str]:
    left = [item for item in items if is_own_tolerance(item)]
    unmet = [label for label in labels if label.kind in MEASURED_KINDS and not take(left, label.is_met)]
    printed, read = Counter(map(meaning, original)), Counter(map(meaning, items))
    faults = [(f"missed {label.kind}", label.text) for label in unmet if label.row["flag"] != "TABLE"]
    faults += [("wrong", item.designation) for item in left if meaning(item) not in printed]
    faults += [("different", item.designation) for item in items if original and meaning(item) not in printed]
    if verbose and name not in HELD_OUT:
        lost = [("lost", item.designation) for item in original if meaning(item) not in read]
        print(f"     {name}:", "; ".join(f"{fault} {text}" for fault, text in faults + lost))
    counts = Counter(label.kind for label in labels if label.row["flag"] != "TABLE")
    return (
        counts + Counter(fault for fault, _ in faults) + Counter(printed=len(original), same=(printed & read).total())
    )


def summarise(way: str, part: str, total: Counter[str]) -> bool:
    kinds = ("size",) if way == "scanned" else MEASURED_KINDS
    read = {kind: total[kind] - total[f"missed {kind}"] for kind in MEASURED_KINDS}
    labels, target = sum(total[kind] for kind in kinds), 70 if way == "scanned" else 80 if part == "held out" else 90
    detail = ", ".join(f"{kind} {read[kind]} of {total[kind]}" for kind in MEASURED_KINDS if total[kind])
    met = report(f"{way}, {part}: % read", 100 * sum(map(read.get, kinds)) / labels, at_least=target, detail=detail)
    if way != "scanned":
        met &= report(f"{way}, {part}: % wrong", 100 * total["wrong"] / labels, at_most=2)
    compared = f"; {total['same']} of the originals' {total['printed']} items, and {total['different']} that they lack"
    print(f"     {total['wrong']} wrong{compared if total['printed'] else ''}")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("-v", "--verbose", action="store_true", help="list the faults, but not of held-out files")
    parser.add_argument("--no-scans", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder for the files made, to be used again")
    arguments = parser.parse_args()
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    slowest = (0.0, "")
    with tempfile.TemporaryDirectory() as scratch:
        made = arguments.keep or Path(scratch)
        for path, labels in sorted(pair for folder in arguments.folders for pair in labels_in(folder).items()):
            page = pdfium.PdfDocument(path)[0]
            has_text = page.get_textpage().count_chars() > 0
            original = items_of(path)[0] if has_text else []
            ways = {"outlined": (outlined, made / path.name)} if has_text else {"stroked": (None, path)}
            ways |= {} if arguments.no_scans else {"scanned": (scanned, made / f"{path.stem}.png")}
            for way, (make, target) in ways.items():
                items, seconds = items_of(target if target.exists() else make(path, target), way == "scanned")
                counts = score(path.stem, items, labels, original, arguments.verbose)
                for part in ("held out" if path.stem in HELD_OUT else "tuned on", "all"):
                    totals[way, part] += counts
                if way != "scanned" and math.prod(page.get_size()) * (25.4 / 72) ** 2 < 1.05 * A2_MM2:
                    slowest = max(slowest, (seconds, path.stem))
    met = [summarise(*key, total) for key, total in sorted(totals.items())]
    met.append(report("CPU seconds for the slowest sheet up to A2", slowest[0], at_most=3, detail=slowest[1]))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
