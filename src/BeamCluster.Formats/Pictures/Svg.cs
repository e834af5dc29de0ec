using System.Xml;
using System.Xml.Linq;

namespace BeamCluster.Formats;

/// <summary>The elements that all pictures are made of. Text goes through the XML writer, so users' names stay text.</summary>
internal static class Svg
{
    public const string Ink = "#1f2933", FaintInk = "#52606d";

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <summary>A white page with its heading.</summary>
    public static XElement Page(int width, int height, string title, string subtitle, int left)
    {
        var page = Element("svg", ("viewBox", $"0 0 {width} {height}"), ("width", width), ("height", height), ("role", "img"),
            ("font-family", "system-ui, sans-serif"), ("font-size", 13)).Titled(title);
        page.Add(
            Element("rect", ("width", width), ("height", height), ("fill", "white")),
            Text(title, left, 32, ("font-size", 18), ("font-weight", 600), ("fill", Ink)),
            Text(subtitle, left, 55, ("fill", FaintInk)));
        return page;
    }

    public static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(Namespace + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));

    public static XElement Text(string text, double x, double y, params (string, object)[] attributes)
    {
        var element = Element("text", [("x", x), ("y", y), .. attributes]);
        element.Value = Legal(text);
        return element;
    }

    /// <summary>Adds the name that a viewer shows under the pointer.</summary>
    public static XElement Titled(this XElement element, string title)
    {
        element.Add(new XElement(Namespace + "title", Legal(title)));
        return element;
    }

    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));
}
