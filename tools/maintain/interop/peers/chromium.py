import base64
import functools
import json
import tempfile
from pathlib import Path

from browser import dom_of

from ..pictures import Picture

PACKAGE = "chromium"
SCRIPT = """<script>onload = () => {
  const pictures = {};
  for (const image of document.images) {
    const {naturalWidth: width, naturalHeight: height} = image;
    if (!width || Math.max(width, height) > 16384) continue;  // No canvas.
    const context = new OffscreenCanvas(width, height).getContext("2d");
    try {
      context.drawImage(image, 0, 0);
    } catch {
      continue;  // Its header was read, but its pixels were not.
    }
    const {buffer} = context.getImageData(0, 0, width, height).data;
    pictures[image.id] = [width, height, new Uint8Array(buffer).toBase64()];
  }
  document.body.textContent = JSON.stringify(pictures);
}</script>"""


@functools.cache
def read_folder(folder: Path, suffix: str) -> dict[str, Picture]:
    """All at once, because a browser is slow to start."""
    images = (f'<img id="{path.name}" src="data:image/{suffix[1:]};base64,'
              f'{base64.b64encode(path.read_bytes()).decode()}">'
              for path in folder.glob("*" + suffix))
    with tempfile.NamedTemporaryFile("w", suffix=".html") as page:
        print(SCRIPT, *images, sep="", file=page, flush=True)
        dom = dom_of(Path(page.name).as_uri())
    text = dom.split("<body>")[1].split("</body>")[0]
    if not text.startswith("{"):  # This is no refusal of one file.
        raise RuntimeError("the page's script has failed")
    pictures = json.loads(text)
    return {name: Picture(width, height, base64.b64decode(rgba))
            for name, (width, height, rgba) in pictures.items()}


def read(path: Path) -> Picture:
    picture = read_folder(path.parent, path.suffix).get(path.name)
    if picture is None:
        raise OSError("the image did not load")
    return picture
