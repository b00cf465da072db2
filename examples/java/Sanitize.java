// Sanitizes a BMP through bmpsan-server.
//
//   java Sanitize.java http://127.0.0.1:8080 < upload.bmp > clean.bmp

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;

public class Sanitize {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** After any exception, treat the upload as refused. */
  static byte[] sanitize(String server, byte[] upload) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(server + "/v1/sanitize"))
            .timeout(Duration.ofMinutes(1))
            .POST(HttpRequest.BodyPublishers.ofByteArray(upload))
            .build();
    HttpResponse<byte[]> answer = CLIENT.send(request, HttpResponse.BodyHandlers.ofByteArray());
    if (answer.statusCode() != 200) {
      String report = new String(answer.body(), StandardCharsets.UTF_8);
      throw new IOException("status " + answer.statusCode() + ": " + report);
    }
    return answer.body();
  }

  public static void main(String[] args) throws Exception {
    System.out.write(sanitize(args[0], System.in.readAllBytes()));
    System.out.flush();
  }
}
