using System.Globalization;
using System.Xml;

namespace Exchange.Simulator.Files;

/// <summary>Streams an XML document by local names. It never reads a DTD, so no entity is ever resolved.</summary>
internal sealed class XmlWalk(InputFile source)
{
    private readonly List<string> _path = [];
    private XmlReader _reader = null!;

    public int Line => ((IXmlLineInfo)_reader).LineNumber;

    /// <summary>The name of the element around the current one.</summary>
    public string Parent => _path.Count > 1 ? _path[^2] : "";

    public string? Attribute(string name) => _reader.GetAttribute(name);

    /// <summary>Calls back at the start of each element, and at its end with its text.</summary>
    public void Run(Action<string> open, Action<string, string> close)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
            IgnoreWhitespace = true,
        };
        using var text = source.OpenText();
        while (text.Peek() is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
        {
            text.Read();
        }

        try
        {
            using var reader = _reader = XmlReader.Create(text, settings);
            Walk(open, close);
        }
        catch (XmlException error)
        {
            throw source.Error($"The XML is damaged: {error.Message}", "Download the file again.");
        }
    }

    public double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : throw Fault($"{Words.Quote(text)} is not a number.");

    public Rules.BadInputException Fault(string cause) => source.Error(cause, "Download the file again.", Line);

    private void Walk(Action<string> open, Action<string, string> close)
    {
        var value = "";
        while (_reader.Read())
        {
            if (_reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                value = _reader.Value;
            }
            else if (_reader.NodeType == XmlNodeType.Element)
            {
                _path.Add(_path.Count < FileLimits.Depth
                    ? _reader.LocalName
                    : throw Fault($"The XML is nested deeper than the limit of {FileLimits.Depth}."));
                value = "";
                open(_reader.LocalName);
            }

            if (_reader.NodeType == XmlNodeType.EndElement || _reader.IsEmptyElement)
            {
                close(_reader.LocalName, value.Trim());
                _path.RemoveAt(_path.Count - 1);
                value = "";
            }
        }
    }
}
