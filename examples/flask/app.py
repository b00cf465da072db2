"""Stores an uploaded BMP only after bmpsan has rewritten it."""

import hashlib
from pathlib import Path

import bmpsan
from flask import Flask, Response, request, send_from_directory

POLICY = bmpsan.Options(preset="documents", max_input_size=32 << 20,
                        max_pixels=16 << 20)

app = Flask(__name__)
app.config["MAX_CONTENT_LENGTH"] = 33 << 20
app.config["PICTURES"] = Path("pictures").resolve()


def answer(report: bmpsan.Report, status: int) -> Response:
    return Response(report.to_json(), status, mimetype="application/json")


@app.post("/pictures")
def upload() -> Response:
    file = request.files["file"]
    try:
        clean = bmpsan.sanitize(file.stream, POLICY, name=file.filename)
    except bmpsan.Refused as refusal:
        too_large = refusal.report.verdict is bmpsan.Verdict.OVER_LIMIT
        return answer(refusal.report, 413 if too_large else 422)

    # The uploader has no say in the name.
    name = hashlib.sha256(clean.data).hexdigest() + ".bmp"
    app.config["PICTURES"].mkdir(exist_ok=True)
    (app.config["PICTURES"] / name).write_bytes(clean.data)
    response = answer(clean.report, 201)
    response.location = f"/pictures/{name}"
    return response


@app.get("/pictures/<name>")
def download(name: str) -> Response:
    response = send_from_directory(app.config["PICTURES"], name)
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
