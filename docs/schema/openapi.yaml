openapi: 3.1.0
info:
  title: bmpsan-server
  summary: Checks an untrusted BMP, and rewrites it from the picture alone.
  description: >-
    The query parameters are the options of the bmpsan program. They may tighten
    the server's policy and never loosen it. A flag with no value is true.
  version: "1"
servers:
  - url: http://127.0.0.1:8080
security: []

paths:
  /v1/check:
    parameters: &policy
      # BEGIN query, made by `tools/dev generate manuals`
      - { in: query, name: preset, schema: { enum: [documents, upload] },
          description: "documents or upload: a safe setting for a service. A request may: apply." }
      - { in: query, name: strict, schema: { type: boolean },
          description: "Warnings reject. A request may: turn on." }
      - { in: query, name: salvage, schema: { type: boolean },
          description: "Repair the errors that have a salvage. A request may: turn off." }
      - { in: query, name: deny, schema: { type: array, items: { type: string } },
          description: "Reject on this code; repeatable. A request may: add to." }
      - { in: query, name: defuse, schema: { type: boolean },
          description: "Take away the bytes that scripts and archives need. A request may: turn on." }
      - { in: query, name: keep-indexed, schema: { type: boolean },
          description: "Under --defuse, stay at 4 or 8 bits where it is safe. A request may: turn on." }
      - { in: query, name: keep-palette, schema: { type: boolean },
          description: "Keep every pixel's palette index. A request may: turn off." }
      - { in: query, name: direct, schema: { type: boolean },
          description: "Write indexed pictures as 24-bit too. A request may: turn on." }
      - { in: query, name: scrub, schema: { type: boolean },
          description: "Draw the lowest bit of every colour at random. A request may: turn on." }
      - { in: query, name: ico, schema: { type: boolean },
          description: "Also accept a Windows icon, and write it as one. A request may: turn off." }
      - { in: query, name: member, schema: { type: integer, minimum: 0 },
          description: "Take picture N (from 0) of an array or an icon. A request may: choose, unless the server has." }
      - { in: query, name: decode-embedded, schema: { type: boolean },
          description: "Decode a JPEG or PNG inside (third-party code). A request may: turn off." }
      - { in: query, name: apply-profile, schema: { type: boolean },
          description: "Convert from an ICC profile (third-party code). A request may: turn off." }
      - { in: query, name: max-input-size, schema: { $ref: "#/components/schemas/Limit" },
          description: "Bytes of input. A request may: lower." }
      - { in: query, name: max-side, schema: { $ref: "#/components/schemas/Limit" },
          description: "Width or height. A request may: lower." }
      - { in: query, name: max-pixels, schema: { $ref: "#/components/schemas/Limit" },
          description: "Width times height. A request may: lower." }
      - { in: query, name: max-expansion, schema: { $ref: "#/components/schemas/Limit" },
          description: "Decoded size over input size, past 16M. A request may: lower." }
      - { in: query, name: max-members, schema: { $ref: "#/components/schemas/Limit" },
          description: "Pictures in a bitmap array or an icon. A request may: lower." }
      - { in: query, name: max-output-size, schema: { $ref: "#/components/schemas/Limit" },
          description: "Bytes of output. A request may: lower." }
      # END
      - { in: header, name: X-Request-Id, schema: { type: string },
          description: Copied to the log. }
    post:
      operationId: check
      summary: Say what is wrong with a file
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          $ref: "#/components/responses/Report"
          description: The file was judged. Read the verdict; it may be a refusal.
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
      summary: Get the canonical clean file
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          description: The file was accepted, and this is its picture.
          headers: &verdict
            Bmpsan-Verdict:
              required: true
              schema: { enum: [valid, repairable, salvaged, rejected, over-limit] }
            Bmpsan-Codes:
              description: The report's codes, with commas between. Absent if it has none.
              schema: { type: string }
          content:
            image/bmp: {}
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
      summary: Whether the server can start a worker
      responses:
        "200":
          description: It can.
          content:
            text/plain: { schema: { type: string } }
        "503": { $ref: "#/components/responses/Unhealthy" }

  /metrics:
    get:
      operationId: metrics
      summary: Counters for Prometheus
      responses:
        "200":
          description: In the text format, version 0.0.4.
          content:
            text/plain: { schema: { type: string } }

components:
  schemas:
    Limit:
      description: No higher than the server's. K, M, G and T are powers of 1024.
      type: string
      pattern: "^[0-9]+([KMGTkmgt]([Ii]?[Bb])?)?$"
      examples: ["4096", 40M]

  requestBodies:
    File:
      description: One file. A body of any type but a form is the file itself.
      required: true
      content:
        application/octet-stream: {}
        multipart/form-data:
          schema:
            type: object
            properties:
              file:
                description: The one part that has a filename, under any name.
                type: string
                contentMediaType: application/octet-stream

  responses:
    Report:
      description: The report.
      headers: *verdict
      content: &report
        application/json:
          schema: { $ref: report.schema.json }
    Malformed:
      description: The query, the form or the body's framing is wrong; see `error`.
      content: *report
    Looser:
      description: The query would loosen the server's policy; see `error`.
      content: *report
    TooLarge:
      description: >-
        The verdict is over-limit. There is `error` instead for a form with too
        many parts, and for a body or picture that the server could never hold.
      content: *report
    Coded:
      description: The body has a Content-Encoding; send the file as it is.
      headers:
        Accept-Encoding: { schema: { const: identity } }
      content: *report
    Unhealthy:
      description: No worker can be started; see `error`.
      content: *report
    WorkerFailed:
      description: The worker died or timed out, so the file was not judged; see `error`.
      content: *report
    Busy:
      description: The queue or the memory for bodies is full. Try again.
      headers:
        Retry-After: { schema: { type: integer } }
      content: *report
