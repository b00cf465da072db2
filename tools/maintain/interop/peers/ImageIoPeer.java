import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Scanner;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.plugins.bmp.BMPImageWriteParam;

// Answers each line of its input with one line. Fields are separated by tabs.
//   read PATH                         WIDTH HEIGHT RGBA, or nothing if refused
//   write FOLDER WIDTH HEIGHT RGBA    nothing
public class ImageIoPeer {
  public static void main(String[] arguments) throws IOException {
    for (Scanner input = new Scanner(System.in); input.hasNextLine(); ) {
      String[] fields = input.nextLine().split("\t");
      if (fields[0].equals("read")) {
        System.out.print(read(new File(fields[1])));
      } else {
        write(Path.of(fields[1]), Integer.parseInt(fields[2]), Integer.parseInt(fields[3]),
            fields[4]);
      }
      System.out.println();
    }
  }

  static String read(File file) {
    try {
      BufferedImage image = ImageIO.read(file);
      int width = image.getWidth();
      int height = image.getHeight();
      StringBuilder line = new StringBuilder(width + "\t" + height + "\t");
      // getRGB would take a grey level for linear light; drawing does not.
      if (image.getType() == BufferedImage.TYPE_BYTE_GRAY) {
        image = drawn(image, new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB));
      }
      for (int argb : image.getRGB(0, 0, width, height, null, 0, width)) {
        line.append(HexFormat.of().toHexDigits(Integer.rotateLeft(argb, 8)));
      }
      return line.toString();
    } catch (IOException | RuntimeException refusal) {
      return "";
    }
  }

  static BufferedImage drawn(BufferedImage source, BufferedImage target) {
    target.createGraphics().drawImage(source, 0, 0, null);
    return target;
  }

  static void write(Path folder, int width, int height, String rgba) throws IOException {
    BufferedImage source = new BufferedImage(width, height, BufferedImage.TYPE_INT_ARGB);
    for (int i = 0; i < width * height; ++i) {
      int pixel = HexFormat.fromHexDigits(rgba, 8 * i, 8 * i + 8);
      source.setRGB(i % width, i / width, Integer.rotateRight(pixel, 8));
    }
    Map<String, BufferedImage> kinds = new LinkedHashMap<>();
    for (int type = BufferedImage.TYPE_INT_RGB; type <= BufferedImage.TYPE_BYTE_INDEXED; ++type) {
      kinds.put("type" + type, new BufferedImage(width, height, type));
    }
    byte[] levels = HexFormat.of().parseHex("00ff55aa112233446677889900bbccdd");
    for (int bits : new int[] {2, 4}) {
      kinds.put(bits + "bit", new BufferedImage(width, height, BufferedImage.TYPE_BYTE_BINARY,
          new IndexColorModel(bits, 1 << bits, levels, levels, new byte[16])));
    }
    for (var kind : kinds.entrySet()) {
      BufferedImage image = drawn(source, kind.getValue());
      for (String compression : new BMPImageWriteParam().getCompressionTypes()) {
        for (String order : new String[] {"up", "down"}) {
          writeIfAble(image, compression, order.equals("down"),
              folder.resolve(kind.getKey() + "-" + compression + "-" + order + ".bmp"));
        }
      }
    }
  }

  static void writeIfAble(BufferedImage image, String compression, boolean topDown, Path path)
      throws IOException {
    BMPImageWriteParam parameters = new BMPImageWriteParam();
    parameters.setCompressionMode(ImageWriteParam.MODE_EXPLICIT);
    parameters.setCompressionType(compression);
    parameters.setTopDown(topDown);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("bmp").next();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (var stream = ImageIO.createImageOutputStream(bytes)) {
      writer.setOutput(stream);
      writer.write(null, new IIOImage(image, null, null), parameters);
    } catch (IOException | RuntimeException unable) {
      return;
    }
    Files.write(path, bytes.toByteArray());
  }
}
