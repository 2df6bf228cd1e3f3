"""Part sizes against the fits of the assembly. They are paired by diameter alone, so a mismatch only warns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from kvalitet.standards.callouts import Deviations
from kvalitet.standards.iso286.classes import is_ring
from kvalitet.texts import Text
from kvalitet.validators.classes import in_mm
from kvalitet.validators.report import Check, InputFile, Item
from kvalitet.validators.rules.sizes import SIZE_ASSEMBLY


class _Zone(NamedTuple):
    """What the assembly asks of one of the parts."""

    name: str
    feature: str
    deviations: Deviations
    callout: str


def compare_with_assembly(parts: list[Item], assembly: Iterable[Item], file: str) -> bool:
    """Add a check to each size that the assembly has a class for. Returns whether it has any class at all."""
    zones: dict[float, list[_Zone]] = defaultdict(list)
    for item in assembly:
        for zone in _zones(item):
            if zone not in zones[item.values["size_mm"]]:
                zones[item.values["size_mm"]].append(zone)
    # Where Ø is drawn as line art, a diameter cannot be told from a length.
    marks_diameters = {item.file for item in parts if "Ø" in item.designation and item.balloon}
    assembly_marks = any("Ø" in zone.callout for same in zones.values() for zone in same)
    for item in parts:
        if item.kind != "size" or "size_mm" not in item.values or item.designation.startswith(("R", "SR")):
            continue
        is_diameter = "Ø" in item.designation
        if not is_diameter and item.minor:
            continue
        same = zones.get(item.values["size_mm"], [])
        if assembly_marks and (is_diameter or item.file in marks_diameters):
            same = [zone for zone in same if ("Ø" in zone.callout) == is_diameter]
        if check := _compare(item, same, file):
            item.checks.insert(0, check)
            item.minor = False
    return bool(zones)


def offer_comparison(files: list[InputFile], items: Iterable[Item]) -> None:
    """Add a note to each drawing that seems to be the assembly of others: one whose classes are on sizes of theirs."""
    asked: dict[str, set[float]] = defaultdict(set)
    files_by_size: dict[float, set[str]] = defaultdict(set)
    assemblies = {file.path for file in files if any(sheet.has_parts for sheet in file.sheets)}
    for item in items:
        if item.balloon and item.kind in ("size", "fit") and (size := item.values.get("size_mm")):
            files_by_size[size].add(item.file)
            asked[item.file].update(size for _ in _zones(item))
            assemblies.update([item.file] * (item.kind == "fit"))
    for file in files:
        if file.path in assemblies and any(files_by_size[size] - assemblies for size in asked[file.path]):
            name = f'"{file.path}"' if " " in file.path else file.path
            file.notes.append(Text("drawing.offer_assembly", file=name))


def _zones(item: Item) -> Iterable[_Zone]:
    for feature in ("hole", "shaft"):
        name = item.values.get(f"{feature}_class")
        prefix = f"{feature}_" if item.kind == "fit" else ""
        deviations = Deviations(item.values.get(f"{prefix}upper_um"), item.values.get(f"{prefix}lower_um"))
        if item.kind in ("size", "fit") and name and not is_ring(name) and None not in deviations:
            yield _Zone(name, feature, deviations, item.designation)


def _compare(item: Item, zones: list[_Zone], file: str) -> Check | None:
    for feature in ("hole", "shaft"):
        if item.values.get(f"{feature}_class"):
            zones = [zone for zone in zones if zone.feature == feature]
    if not zones:
        return None
    own = Deviations(item.values.get("upper_um"), item.values.get("lower_um"))

    def distance(zone: _Zone) -> float:
        return sum(abs((a or 0) - (b or 0)) for a, b in zip(own, zone.deviations, strict=True))

    zones = sorted(zones, key=distance)
    if zones[0].deviations == own:
        message = Text("drawing.assembly_agrees", name=zones[0].name, callout=zones[0].callout, file=file)
        return SIZE_ASSEMBLY.passed(message)
    asked = [
        Text("drawing.assembly_zone", name=zone.name, deviations=in_mm(zone.deviations), callout=zone.callout)
        for zone in zones
    ]
    if item.minor or own == (None, None):
        return SIZE_ASSEMBLY.broken(Text("drawing.assembly_untoleranced", zones=asked, file=file))
    return SIZE_ASSEMBLY.broken(Text("drawing.assembly_differs", own=in_mm(own), zones=asked, file=file))
