using System.Buffers;
using Google.Protobuf.Reflection;
using static Google.Protobuf.WireFormat;

namespace BeamCluster.Gateway;

/// <summary>Counts the objects that parsing a request would make. An empty one takes two bytes on the wire, and a hundred in memory.</summary>
internal static class MessageParts
{
    public const int Most = 500_000;

    private const int FrameHeaderBytes = 5;
    private const int DeepestNesting = 100;

    /// <summary>In the gRPC frame at the buffer's start, once that is whole. One too small to matter counts as none.</summary>
    public static int InFrame(ReadOnlySequence<byte> buffer, Func<MessageDescriptor> type)
    {
        var header = new SequenceReader<byte>(buffer);
        return header.TryRead(out _) && header.TryReadBigEndian(out int length) && length > 2 * Most && length <= header.Remaining
            ? InMessage(buffer.Slice(FrameHeaderBytes, length), type(), depth: 0)
            : 0;
    }

    /// <summary>In a piece of JSON, a brace within a string included.</summary>
    public static int InJson(ReadOnlySequence<byte> piece)
    {
        var count = 0;
        foreach (var segment in piece)
            count += segment.Span.Count((byte)'{');
        return count;
    }

    /// <summary>Stops where the message is malformed, as the parser will.</summary>
    private static int InMessage(ReadOnlySequence<byte> message, MessageDescriptor type, int depth)
    {
        var reader = new SequenceReader<byte>(message);
        var count = 0;
        while (count <= Most && depth <= DeepestNesting && TryReadVarint(ref reader, out var tag))
        {
            var (field, wireType) = (type.FindFieldByNumber((int)((uint)tag >> 3)), (WireType)(tag & 7));
            var length = wireType switch { WireType.Fixed64 => 8UL, WireType.Fixed32 => 4UL, _ => 0UL };
            if ((wireType == WireType.Varint && !TryReadVarint(ref reader, out _))
                || (wireType == WireType.LengthDelimited && !TryReadVarint(ref reader, out length)))
            {
                break;
            }

            // The parser keeps unknown fields too, and gets as far as it can into one that is cut short.
            var held = (long)Math.Min(length, (ulong)reader.Remaining);
            if (field is null || wireType == WireType.StartGroup)
                count++;
            else if (field.FieldType == FieldType.Message)
                count += 1 + InMessage(reader.UnreadSequence.Slice(0, held), field.MessageType, depth + 1);
            reader.Advance(held);
        }

        return count;
    }

    private static bool TryReadVarint(ref SequenceReader<byte> reader, out ulong value)
    {
        value = 0;
        for (var shift = 0; shift < 64 && reader.TryRead(out var next); shift += 7)
        {
            value |= (ulong)(next & 0x7f) << shift;
            if (next < 0x80)
                return true;
        }

        return false;
    }
}
