import base64
import functools
import json
import os
import tempfile
from pathlib import Path

from ..pictures import Picture
from . import output_of

PACKAGE = "chromium"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
         "--force-color-profile=srgb", "--dump-dom"]
SCRIPT = """<script>onload = () => {
  const pictures = {};
  for (const image of document.images) {
    const {naturalWidth: width, naturalHeight: height} = image;
    if (!width) continue;
    const context = new OffscreenCanvas(width, height).getContext("2d");
    context.drawImage(image, 0, 0);
    pictures[image.id] =
        [width, height, [...context.getImageData(0, 0, width, height).data]];
  }
  document.body.textContent = JSON.stringify(pictures);
}</script>"""


@functools.cache
def read_folder(folder: Path) -> dict[str, Picture]:
    """All at once, because a browser is slow to start."""
    images = (f'<img id="{path.name}" src="data:image/bmp;base64,'
              f'{base64.b64encode(path.read_bytes()).decode()}">'
              for path in folder.glob("*.bmp"))
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory() as home:
        page = Path(home, "page.html")
        page.write_text(SCRIPT + "".join(images))
        dom = output_of("chromium", *FLAGS, *as_root,
                        f"--user-data-dir={home}", page.as_uri()).decode()
    pictures = json.loads(dom.split("<body>")[1].split("</body>")[0])
    return {name: Picture(width, height, bytes(rgba))
            for name, (width, height, rgba) in pictures.items()}


def read(path: Path) -> Picture:
    picture = read_folder(path.parent).get(path.name)
    if picture is None:
        raise OSError("the image did not load")
    return picture
