openapi: 3.1.0
info:
  title: bmpsan-server
  summary: Checks an untrusted BMP, and writes a clean copy that holds only the picture.
  description: >-
    The query parameters are the options of the bmpsan program. They can make
    the server's own options stricter, but never looser. A flag with no value is true.
  version: "1"
servers:
  - url: http://127.0.0.1:8080
security: []

paths:
  /v1/check:
    parameters: &policy
      # BEGIN query, made by `tools/dev generate manuals`
      - { in: query, name: preset, schema: { enum: [documents, upload] },
          description: "Use the limits for a service: documents or upload. A request may apply it." }
      - { in: query, name: strict, schema: { type: boolean },
          description: "Reject a file that has any warning. A request may turn it on." }
      - { in: query, name: salvage, schema: { type: boolean },
          description: "Repair errors where possible, and accept the file. A request may turn it off." }
      - { in: query, name: deny, schema: { type: array, items: { type: string } },
          description: "Reject a file that has this code; repeatable. A request may add codes to it." }
      - { in: query, name: format, schema: { enum: [bmp, png] },
          description: "Write bmp, or png, which is exact and cannot run. A request may ask for png." }
      - { in: query, name: defuse, schema: { type: boolean },
          description: "Keep the output from running; =false gives exact pixels. A request may turn it on." }
      - { in: query, name: keep-indexed, schema: { type: boolean },
          description: "Keep a palette if safe; =false gives 24 or 32 bits. A request may turn it on or off." }
      - { in: query, name: keep-palette, schema: { type: boolean },
          description: "Keep the palette and every pixel's index unchanged. A request may turn it off." }
      - { in: query, name: direct, schema: { type: boolean },
          description: "Write 24 bits per pixel instead of using a palette. A request may turn it on." }
      - { in: query, name: scrub, schema: { type: boolean },
          description: "Randomize the lowest bit of every colour value. A request may turn it on." }
      - { in: query, name: ico, schema: { type: boolean },
          description: "Also accept Windows icons, and write them as icons. A request may turn it off." }
      - { in: query, name: member, schema: { type: integer, minimum: 0 },
          description: "Take only picture N (from 0) of an array or an icon. A request may set it, unless the server has set it." }
      - { in: query, name: decode-embedded, schema: { type: boolean },
          description: "Also decode a JPEG or PNG inside a BMP. A request may turn it off." }
      - { in: query, name: apply-profile, schema: { type: boolean },
          description: "Apply an ICC profile; =false refuses the file. A request may turn it off." }
      - { in: query, name: max-input-size, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse an input of more than N bytes. A request may lower it." }
      - { in: query, name: max-side, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse a width or height of more than N pixels. A request may lower it." }
      - { in: query, name: max-pixels, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse a picture of more than N pixels. A request may lower it." }
      - { in: query, name: max-expansion, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse a file that expands more than N times. A request may lower it." }
      - { in: query, name: max-members, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse an array or icon of more than N pictures. A request may lower it." }
      - { in: query, name: max-output-size, schema: { $ref: "#/components/schemas/Limit" },
          description: "Refuse to write more than N bytes. A request may lower it." }
      # END
      - { in: header, name: X-Request-Id, schema: { type: string },
          description: The server copies this value to its log. }
    post:
      operationId: check
      summary: Report what is wrong with a file
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          $ref: "#/components/responses/Report"
          description: The file was checked. Read the verdict, because it may have been refused.
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Looser" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/Coded" }
        "500": { $ref: "#/components/responses/WorkerFailed" }
        "503": { $ref: "#/components/responses/Busy" }

  /v1/sanitize:
    parameters: *policy
    post:
      operationId: sanitize
      summary: Get a clean copy of a file
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          description: The file was accepted, and the body is its clean copy.
          headers: &verdict
            Bmpsan-Verdict:
              required: true
              schema: { enum: [valid, repairable, salvaged, rejected, over-limit] }
            Bmpsan-Codes:
              description: The report's codes, separated by commas. It is absent if there are none.
              schema: { type: string }
          content:
            image/bmp: {}
            image/png: {}
            image/vnd.microsoft.icon: {}
        "400": { $ref: "#/components/responses/Malformed" }
        "403": { $ref: "#/components/responses/Looser" }
        "413": { $ref: "#/components/responses/TooLarge" }
        "415": { $ref: "#/components/responses/Coded" }
        "422":
          $ref: "#/components/responses/Report"
          description: The file was rejected.
        "500": { $ref: "#/components/responses/WorkerFailed" }
        "503": { $ref: "#/components/responses/Busy" }

  /healthz:
    get:
      operationId: health
      summary: Check that the server can start a sandboxed worker process
      responses:
        "200":
          description: The server can start a worker.
          content:
            text/plain: { schema: { type: string } }
        "503": { $ref: "#/components/responses/Unhealthy" }

  /metrics:
    get:
      operationId: metrics
      summary: Get counters for Prometheus
      responses:
        "200":
          description: The body has the counters in Prometheus's text format, version 0.0.4.
          content:
            text/plain: { schema: { type: string } }

components:
  schemas:
    Limit:
      description: It must not exceed the server's own limit. The suffixes K, M, G and T are powers of 1024.
      type: string
      pattern: "^[0-9]+([KMGTkmgt]([Ii]?[Bb])?)?$"
      examples: ["4096", 40M]

  requestBodies:
    File:
      description: The body is either the file itself, with any content type, or a form with one file.
      required: true
      content:
        application/octet-stream: {}
        multipart/form-data:
          schema:
            type: object
            properties:
              file:
                description: Exactly one part may have a filename. That part is the file, whatever its field is called.
                type: string
                contentMediaType: application/octet-stream

  responses:
    Report:
      description: The body is the report on the file.
      headers: *verdict
      content: &report
        application/json:
          schema: { $ref: report.schema.json }
    Malformed:
      description: The query or the form is wrong, or the body's length is ambiguous. See `error`.
      content: *report
    Looser:
      description: The query would loosen the server's options. See `error`.
      content: *report
    TooLarge:
      description: >-
        The file is over a limit, and the report has the verdict over-limit. If the
        form has too many parts, or the body and the output could never fit in the
        server's memory, there is an `error` instead of a verdict.
      content: *report
    Coded:
      description: The body has a Content-Encoding. Send the file uncompressed.
      headers:
        Accept-Encoding: { schema: { const: identity } }
      content: *report
    Unhealthy:
      description: No worker can be started. See `error`.
      content: *report
    WorkerFailed:
      description: The worker died or timed out, so the file was not checked. See `error`.
      content: *report
    Busy:
      description: The queue or the memory for bodies is full. Try again after Retry-After.
      headers:
        Retry-After: { schema: { type: integer } }
      content: *report
