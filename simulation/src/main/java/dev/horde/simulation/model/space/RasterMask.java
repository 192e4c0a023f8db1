package dev.horde.simulation.model.space;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.language.NumberReader;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;

/**
 * A raster mask made of the pixels of one colour in a PNG file. The mask is run-length encoded so that it can be
 * inlined in a sweep's text, and is later decoded into a shape.
 */
public final class RasterMask {
    private static final int MAX_PIXELS = 25_000_000;
    /**
     * How far red, green and blue may each differ from the colour, on a scale of 0 to 255. The default is wide enough
     * to include the blurred edges of a drawing.
     */
    private static final int DEFAULT_TOLERANCE = 64;

    private static final Map<String, Integer> COLOURS = new TreeMap<>(Map.of(
            "black", 0x000000, "white", 0xffffff, "red", 0xff0000, "green", 0x00ff00, "blue", 0x0000ff, "yellow",
            0xffff00, "grey", 0x808080, "gray", 0x808080));

    private RasterMask() {}

    /**
     * Converts {@code {map: file, colour: c}} to {@code {pixels: [columns, rows], runs: ...}}. The runs start at the
     * top left, and alternate between outside and inside the mask.
     */
    public static MappingNode encode(MappingNode shape, byte[] png) {
        shape.requireKnownKeys("a map", List.of("map", "colour", "color", "tolerance"));
        Node path = shape.require("map", "");
        Node named = shape.find("color").orElseGet(() -> shape.require("colour", "\"#000000\""));
        int colour = colour(named.scalar("a colour"));
        double tolerance = shape.find("tolerance")
                .map(n -> NumberReader.satisfying(n, "the tolerance", "from 0 to 255", v -> v >= 0 && v <= 255))
                .orElse((double) DEFAULT_TOLERANCE);
        BufferedImage image = decode(png, path);
        StringJoiner runs = new StringJoiner(" ");
        Map<Integer, Integer> seen = new HashMap<>();
        boolean inside = false;
        boolean any = false;
        int run = 0;
        for (int y = 0; y < image.getHeight(); y++) {
            for (int x = 0; x < image.getWidth(); x++, run++) {
                int pixel = compositeOnWhite(image, x, y);
                if (distance(pixel, colour) <= tolerance != inside) {
                    runs.add(String.valueOf(run));
                    run = 0;
                    inside = !inside;
                    any = true;
                }
                if (!any && seen.size() < Limits.COMPARTMENTS) {
                    seen.merge(pixel, 1, Integer::sum);
                }
            }
        }
        if (!any) {
            List<String> commonest = seen.entrySet().stream()
                    .sorted(Map.Entry.<Integer, Integer>comparingByValue().reversed())
                    .limit(5)
                    .map(e -> String.format(Locale.ROOT, "\"#%06x\"", e.getKey()))
                    .toList();
            throw named.invalid(
                    "no pixel of the map has the colour " + named.describe(),
                    "its commonest colours are " + NameSuggestions.list(commonest));
        }
        List<Node> size = Stream.of(image.getWidth(), image.getHeight())
                .<Node>map(n -> new ScalarNode(n.toString(), path.span()))
                .toList();
        return new MappingNode(List.of(), shape.span())
                .with("pixels", new SequenceNode(size, path.span()))
                .with("runs", runs.add(String.valueOf(run)).toString());
    }

    static Shape toShape(MappingNode shape, double width, double height) {
        shape.requireKnownKeys("a map", List.of("pixels", "runs"));
        Node size = shape.require("pixels", "");
        if (size.items().size() != 2) {
            throw size.unexpected("[columns, rows]");
        }
        int columns = NumberReader.count(size.items().get(0), "pixels", MAX_PIXELS);
        int rows = NumberReader.count(size.items().get(1), "pixels", MAX_PIXELS / columns);
        ScalarNode runs = shape.require("runs", "0 4").scalar("lengths of runs");
        BitSet set = new BitSet();
        long at = 0;
        boolean inside = false;
        for (String run : runs.text().split("\\s+", -1)) {
            long end = run.matches("\\d{1,9}") ? at + Integer.parseInt(run) : Long.MAX_VALUE;
            if (end > (long) columns * rows) {
                throw runs.invalid(
                        "the runs do not fit " + columns + " by " + rows + " pixels",
                        "use 'map' to read the picture again");
            }
            set.set((int) at, (int) end, inside);
            inside = !inside;
            at = end;
        }
        return new Shape.Pixels(set, columns, rows, new Shape.Box(0, 0, width, height));
    }

    private static BufferedImage decode(byte[] png, Node path) {
        ImageReader reader = ImageIO.getImageReadersByFormatName("png").next();
        try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(png))) {
            reader.setInput(in);
            InvalidInputException.throwIfAbove(
                    (double) reader.getWidth(0) * reader.getHeight(0),
                    MAX_PIXELS,
                    "pixels",
                    path.span(),
                    "scale the picture down");
            return reader.read(0);
        } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new InvalidInputException(
                    ErrorCode.FILE,
                    path.span(),
                    path.describe() + " is not a PNG picture, or is damaged",
                    "save the map again as PNG");
        } finally {
            reader.dispose();
        }
    }

    /** Returns the colour of a pixel, composited over a white background. */
    private static int compositeOnWhite(BufferedImage image, int x, int y) {
        int argb = image.getRGB(x, y);
        if (image.getColorModel().getNumColorComponents() == 1) {
            // Java treats greyscale as linear light and brightens it. Image editors show the raw value in the file, so
            // that value is used.
            argb = (argb & 0xff000000)
                    | 0x010101
                            * (image.getRaster().getSample(x, y, 0)
                                    >> (image.getColorModel().getComponentSize(0) - 8));
        }
        int alpha = argb >>> 24;
        int rgb = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            rgb |= (((argb >> shift & 0xff) * alpha + 255 * (255 - alpha)) / 255) << shift;
        }
        return rgb;
    }

    private static int distance(int a, int b) {
        int max = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            max = Math.max(max, Math.abs((a >> shift & 0xff) - (b >> shift & 0xff)));
        }
        return max;
    }

    private static int colour(ScalarNode name) {
        String text = name.text().toLowerCase(Locale.ROOT);
        if (text.matches("#?[0-9a-f]{6}")) {
            return Integer.parseInt(text.replace("#", ""), 16);
        }
        Integer known = COLOURS.get(text);
        if (known == null) {
            throw name.invalid(
                    name.describe() + " is not a colour",
                    "write it in quotes as \"#rrggbb\", or use one of: " + NameSuggestions.list(COLOURS.keySet()));
        }
        return known;
    }
}
