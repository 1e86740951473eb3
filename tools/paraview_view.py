"""Opens a Machstem result in ParaView: last snapshot, curved cells, colour map and camera set.

    pvpython tools/paraview_view.py output --screenshot density.png
    pvpython tools/paraview_view.py output --field schlieren --window 2 3 0 0.6
    MACHSTEM_RESULT=output paraview --script=tools/paraview_view.py
"""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from paraview import simple


def parse_options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("result", type=Path, nargs="?", default=os.environ.get("MACHSTEM_RESULT", "."),
        help="an output folder, or its .pvd")
    add("--field", help="a point or cell array (default: density, u or Ez)")
    add("--time", type=float, help="take the snapshot nearest to this time (default: the last)")
    add("--window", type=float, nargs=4, metavar=("X0", "X1", "Y0", "Y1"), help="zoom to this")
    add("--range", type=float, nargs=2, metavar=("LOW", "HIGH"), help="of the colours")
    add("--edges", action="store_true", help="draw the mesh")
    add("--width", type=int, default=1600, help="of the screenshot, in pixels")
    add("--screenshot", type=Path, metavar="PNG", help="save a picture instead of opening a window")
    return parser.parse_args(arguments)


def colour(display: Any, view: Any, reader: Any, options: argparse.Namespace) -> None:
    names = [*reader.PointData.keys(), *reader.CellData.keys()]
    field = options.field or next(name for name in ["density", "u", "Ez", *names] if name in names)
    if field not in names:
        sys.exit(f'There is no array "{field}". Known: {", ".join(names)}.')
    simple.ColorBy(display, ("POINTS" if field in reader.PointData.keys() else "CELLS", field))
    colours = simple.GetColorTransferFunction(field)
    presets = {"schlieren": "Grayscale", "limiter_factor": "Black-Body Radiation"}
    colours.ApplyPreset(presets.get(field, "Viridis (matplotlib)"), True)
    display.RescaleTransferFunctionToDataRange(False, True)
    if options.range or field in presets:
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(*(options.range or (0, 1)))
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.AutoOrient = 0
    bar.Orientation = "Horizontal"
    bar.WindowLocation = "Lower Center"
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.RangeLabelFormat = "%.3g"


def aim_camera(view: Any, window: list[float]) -> None:
    """Fits the window above a strip of 100 pixels, which the colour bar takes."""
    x0, x1, y0, y1 = window
    width, height = view.ViewSize
    pixel = 1.04 * max((x1 - x0) / width, (y1 - y0) / max(height - 100, 1))
    centre = [(x0 + x1) / 2, (y0 + y1) / 2 - 50 * pixel]
    view.InteractionMode = "2D"
    view.CameraParallelProjection = 1
    view.CameraFocalPoint = [*centre, 0]
    view.CameraPosition = [*centre, pixel * width]
    view.CameraViewUp = [0, 1, 0]
    view.CameraParallelScale = pixel * height / 2


def main() -> None:
    in_application = not Path((getattr(sys, "argv", None) or [""])[0]).name.endswith(".py")
    options = parse_options([] if in_application else sys.argv[1:])
    index = options.result / "solution.pvd" if options.result.is_dir() else options.result
    if not index.is_file():
        sys.exit(f"There is no {index}.")
    reader = simple.PVDReader(registrationName=index.parent.resolve().name,
                              FileName=str(index.resolve()))
    view = simple.GetActiveViewOrCreate("RenderView")
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    times = list(scene.TimeKeeper.TimestepValues) or [scene.AnimationTime]
    time = times[-1] if options.time is None else min(times, key=lambda t: abs(t - options.time))
    scene.AnimationTime = view.ViewTime = time
    reader.UpdatePipeline(time)
    information = reader.GetDataInformation()

    display = simple.Show(reader, view)
    display.Representation = "Surface With Edges" if options.edges else "Surface"
    display.Ambient, display.Diffuse = 1, 0  # Unlit, so that colours match the bar.
    # Each level has four times the triangles of the last; stop at a few million.
    points = information.GetNumberOfPoints()
    display.NonlinearSubdivisionLevel = 1 + sum(points * 4**n < 1e6 for n in (1, 2, 3))
    colour(display, view, reader, options)
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0

    window = options.window or information.GetBounds()[:4]
    if not in_application:
        aspect = min((window[3] - window[2]) / (window[1] - window[0]), 0.8)
        view.ViewSize = [options.width, round(options.width * aspect) + 100]
    simple.Render(view)  # The first rendering resets the camera.
    aim_camera(view, window)
    simple.Render(view)
    if options.screenshot:
        if not simple.SaveScreenshot(str(options.screenshot), view):
            sys.exit(f"Cannot write {options.screenshot}.")
        print(options.screenshot)
    elif not in_application:
        simple.Interact(view)


main()
