using BeamCluster.Beamforming;
using Google.Protobuf;

namespace BeamCluster.Formats;

/// <summary>One JSON object of a file, not yet parsed, so that a bad one need not stop the rest.</summary>
/// <param name="Place">The file and the line.</param>
/// <param name="Parse">Gives the message, or throws <see cref="InvalidInputException"/>.</param>
internal sealed record JsonMessage<T>(string Place, Func<T> Parse);

/// <summary>Reads the API's messages in their JSON form: one object, one on each line, or a list.</summary>
internal static class JsonMessages
{
    private const int LongestMessage = 16 << 20;

    public static IEnumerable<JsonMessage<T>> Read<T>(InputFile file, JsonParser parser)
        where T : IMessage, new()
    {
        var records = new JsonRecords(new TextInput(file), [], LongestMessage);
        for (var first = true; records.Next() is { } text; first = false)
        {
            // A file of another kind gets one message, not one for each line.
            if (first && text is not ['{', ..])
                throw new InvalidInputException($"{file.Name} line {records.Line}", text, "must start a JSON object");
            yield return new($"{file.Name} line {records.Line}", () => Parse<T>(text, parser));
        }
    }

    private static T Parse<T>(string text, JsonParser parser)
        where T : IMessage, new()
    {
        try
        {
            if (TextEncodings.HasStrayBytes(text))
                throw new InvalidInputException("the text", "in a code page", "must be UTF-8");
            return parser.Parse<T>(text);
        }
        catch (Exception exception) when (exception is InvalidProtocolBufferException or InvalidJsonException)
        {
            throw new InvalidInputException(
                "the JSON", $"unreadable ({exception.Message.TrimEnd('.')})", $"must be a {typeof(T).Name} message");
        }
    }
}
