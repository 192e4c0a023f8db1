package dev.horde.sbml;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;

/** Puts the errors of the JDK's XML parser into plain words. */
final class XmlErrors {
    /** The cause may refer to the groups of the pattern, which matches a part of the parser's message. */
    private record Wording(String pattern, String cause) {}

    private static final List<Wording> WORDINGS = List.of(
            new Wording(
                    "\"([^\"]+)\" must be terminated by the matching end-tag", "<$1> is not closed before this tag"),
            new Wording("must start and end within|Premature end", "the file ends before its <sbml> is complete"),
            new Wording("not allowed in prolog", "there is text before the first tag, so the file is not XML"),
            new Wording("trailing section|following the root element", "there is more after </sbml>"),
            new Wording("target matching", "<?xml ...?> must be at the very start of the file"),
            new Wording("entity \"([^\"]+)\" was referenced", "XML has no entity &$1;"),
            new Wording("entity name must|reference to entity", "an & in text must be written as &amp;"),
            new Wording("attribute \"([^\"]+)\".*'<'", "the value of $1 has a <, or lacks its closing quote"),
            new Wording("Open quote is expected for attribute \"([^\"]+)\"", "the value of $1 is not in quotes"),
            new Wording("AttributeNotUnique\\?([^&]+)&(.+)", "<$1> has the attribute $2 twice"),
            new Wording("ElementPrefixUnbound\\?([^&]+)", "no xmlns:$1 declares the prefix '$1'"),
            new Wording("AttributePrefixUnbound\\?.*&(.+)", "no xmlns:$1 declares the prefix '$1'"));

    private XmlErrors() {}

    static String cause(XMLStreamException error) {
        for (Wording wording : WORDINGS) {
            Matcher matcher =
                    Pattern.compile("(?s).*?(?:" + wording.pattern + ").*").matcher(String.valueOf(error.getMessage()));
            if (matcher.matches()) {
                return matcher.replaceFirst(wording.cause);
            }
        }
        return "a tag here is not well-formed XML";
    }
}
