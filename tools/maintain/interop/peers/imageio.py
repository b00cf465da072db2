import subprocess
from pathlib import Path

from ..pictures import Picture

PACKAGE = "openjdk-17-jdk-headless"
java = subprocess.Popen(
    ["java", "-Xmx512m", "-Djava.awt.headless=true",
     Path(__file__).with_name("ImageIoPeer.java")],
    stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def ask(*fields: object) -> list[str]:
    assert java.stdin and java.stdout
    print(*fields, sep="\t", file=java.stdin, flush=True)
    line: str = java.stdout.readline()
    if not line:
        raise RuntimeError("Java has ended")
    return line.split()


def read(path: Path) -> Picture:
    answer = ask("read", path)
    if not answer:
        raise OSError("ImageIO.read failed")
    return Picture(int(answer[0]), int(answer[1]), bytes.fromhex(answer[2]))


def write(picture: Picture, folder: Path) -> None:
    ask("write", folder, picture.width, picture.height, picture.rgba.hex())


def same_picture(path: Path) -> Path:
    """Its reader does not expect the padding that its RLE4 writer gives."""
    return path.with_name(path.name.replace("4bit-BI_RLE4", "4bit-BI_RGB"))
