"""Stores a BMP or an icon only as its clean copy, and other files unchanged.

Add it to a project's URLs with path("", include("uploads")).
"""

import uuid

import bmpsan
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path

POLICY = bmpsan.Options(preset="documents", ico=True)


def upload(request: HttpRequest) -> HttpResponse:
    file = request.FILES.get("file")
    if file is None:
        return JsonResponse({"error": "the form has no file"}, status=400)

    # The uploader has no say in the name, nor in what counts as a BMP.
    name = uuid.uuid4().hex
    if bmpsan.is_bmp(file, icons=True):
        try:
            clean = bmpsan.sanitize(file, POLICY, name=file.name)
        except bmpsan.Refused as refusal:
            too_large = refusal.report.verdict is bmpsan.Verdict.OVER_LIMIT
            return HttpResponse(refusal.report.to_json(),
                                content_type="application/json",
                                status=413 if too_large else 422)
        name += ".bmp" if clean.data.startswith(b"BM") else ".ico"
        file = ContentFile(clean.data)
    return JsonResponse({"name": default_storage.save(name, file)}, status=201)


urlpatterns = [path("uploads", upload)]
