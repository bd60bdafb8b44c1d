"""Draws the gallery's pictures, and morphs them. It needs NumPy, Pillow and ./sluice."""

import argparse
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

HERE = Path(__file__).resolve().parent
NAVY, BLUE, TEAL, CORAL = "#12284b", "#1f7ae0", "#0e8f86", "#ee5a3c"
# Pillow does not smooth edges, so logos are drawn at twice their size and reduced.
LOGO = (1600, 800)
WIDTH, HEIGHT = 640, 400

MORPHS = {
    "logos": "sluice.png summit.png --loop back --size 400 --frames 20",
    "text": r"text:Hello 'text:optimal\ntransport' --loop back --size 320 --frames 20",
    "shapes": "knot.obj spiral.csv --loop back --size 220 --frames 18",
    "photographs": "noon.png dusk.png --size 320 --frames 20",
    "smooth": "mnist:3 mnist:8 mnist:0 --style smooth --loop cycle --size 220 --frames 20",
}

Colour = tuple[int, int, int]


def lettered(name: str, tagline: str, left: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    """A transparent sheet with a name over a tagline."""
    image = Image.new("RGBA", LOGO)
    pen = ImageDraw.Draw(image)
    pen.text((left, 200), name, NAVY, ImageFont.load_default(260), stroke_width=6)
    pen.text((left + 12, 490), tagline, TEAL, ImageFont.load_default(96), stroke_width=1)
    return image, pen


def sluice_logo() -> Image.Image:
    image, pen = lettered("Sluice", "optimal transport", 660)
    pen.ellipse((50, 130, 590, 670), BLUE)
    for height in (300, 400, 500):
        for x in range(160, 480):
            y = height + 26 * np.sin((x - 160) / 34)
            pen.ellipse((x - 20, y - 20, x + 20, y + 20), "white")
    return image.reduce(2)


def summit_logo() -> Image.Image:
    image, pen = lettered("Summit", "maps and guides", 40)
    pen.ellipse((1360, 130, 1520, 290), CORAL)
    pen.polygon([(990, 640), (1210, 200), (1340, 460), (1410, 350), (1570, 640)], TEAL)
    return image.reduce(2)


def noise(seed: int, across: int, down: int) -> np.ndarray:
    """Fractal value noise from about -1 to 1, whose coarsest grid has this many cells."""
    random = np.random.default_rng(seed)
    total = np.zeros((HEIGHT, WIDTH))
    for octave in range(5):
        grid = random.uniform(-1, 1, (down << octave, across << octave)).astype(np.float32)
        smooth = Image.fromarray(grid).resize((WIDTH, HEIGHT), Image.Resampling.BICUBIC)
        total += np.asarray(smooth) / 2**octave
    return total / 1.5


def blend(under: np.ndarray, over: np.ndarray, share: np.ndarray) -> np.ndarray:
    return np.asarray(under + np.clip(share, 0, 1)[..., None] * (over - under))


def landscape(
    seed: int, sky: Colour, haze: Colour, land: Colour, sun: tuple[float, float], slope: float
) -> Image.Image:
    """Ridges in haze, under a sun and clouds. The sun's place is in shares of the height."""
    y, x = np.mgrid[:HEIGHT, :WIDTH] / HEIGHT
    scene = blend(np.array(sky), np.array(haze), 1.6 * y)
    scene = blend(scene, np.array(haze), 1.5 * noise(seed, 3, 7) - 0.3)
    from_sun = np.hypot(x - sun[0], y - sun[1])
    scene = blend(scene, np.array((255, 214, 110)), np.exp(1 - 11 * from_sun))
    scene = blend(scene, np.array((255, 250, 215)), 150 * (0.085 - from_sun))
    for ridge in range(4):
        crest = 0.52 + 0.12 * ridge + slope * (x - 0.8) + 0.1 * noise(seed + ridge, 4, 1)[0]
        colour = blend(np.array(haze), np.array(land), 0.4 + 0.22 * ridge - 0.7 * (y - crest))
        colour *= 1 + 0.1 * noise(seed + ridge, 16, 14)[..., None]
        scene = blend(scene, colour, HEIGHT * (y - crest))
    return Image.fromarray(np.clip(scene, 0, 255).astype(np.uint8))


def knot(along: int = 240, around: int = 24) -> str:
    """A tube around a trefoil knot, as an OBJ file."""
    t = np.linspace(0, 2 * np.pi, along, endpoint=False)
    path = np.c_[np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    tangent = np.roll(path, -1, axis=0) - np.roll(path, 1, axis=0)
    side = np.cross(tangent, (0, 0, 1))
    side, up = (v / np.linalg.norm(v, axis=1)[:, None] for v in (side, np.cross(side, tangent)))
    lines = []
    for i, j in np.ndindex(along, around):
        angle = 2 * np.pi * j / around
        x, y, z = path[i] + 0.45 * (np.cos(angle) * side[i] + np.sin(angle) * up[i])
        lines.append(f"v {x:.4f} {y:.4f} {z:.4f}")
    for i, j in np.ndindex(along, around):
        corners = ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))
        lines.append("f " + " ".join(str(a % along * around + b % around + 1) for a, b in corners))
    return "\n".join(lines) + "\n"


def spiral(count: int = 20_000) -> np.ndarray:
    """The points of a sunflower's even pattern that lie on three spiral arms."""
    k = np.arange(count)
    radius, angle = np.sqrt(k / count), k * np.pi * (3 - np.sqrt(5))
    points = np.c_[radius * np.cos(angle), radius * np.sin(angle)]
    return np.asarray(points[np.cos(3 * (angle - 5 * radius)) > 0.2])


def draw(folder: Path) -> None:
    sluice_logo().save(folder / "sluice.png")
    summit_logo().save(folder / "summit.png")
    noon = landscape(1, (40, 115, 215), (215, 232, 245), (30, 95, 50), (0.5, 0.18), -0.12)
    dusk = landscape(7, (45, 45, 120), (250, 150, 95), (35, 25, 60), (1.0, 0.4), 0.12)
    noon.save(folder / "noon.png")
    dusk.save(folder / "dusk.png")
    (folder / "knot.obj").write_text(knot())
    np.savetxt(folder / "spiral.csv", spiral(), "%.4f", ",", header="x,y", comments="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(MORPHS), help="the morphs to make")
    parser.add_argument("--sluice", default=str(HERE.parents[1] / "sluice"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        draw(Path(folder))
        for name in arguments.names:
            output = str(HERE / f"gallery-{name}.gif")
            command = [arguments.sluice, "morph", *shlex.split(MORPHS[name]), "-o", output]
            subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main()
