using System.Buffers;
using System.Collections.Concurrent;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.Buffers;
using Orleans.Serialization.Cloning;
using Orleans.Serialization.Codecs;
using Orleans.Serialization.Serializers;
using Orleans.Serialization.WireProtocol;

namespace BeamCluster.Cluster;

/// <summary>
/// Lets grain calls carry protobuf messages. Within a silo they are passed by reference, so nobody changes a message
/// once it has been sent or received.
/// </summary>
[Alias("protobuf")]
internal sealed class ProtobufCodec : IGeneralizedCodec, IGeneralizedCopier, ITypeFilter
{
    private readonly ConcurrentDictionary<Type, MessageParser> parsers = new();

    public static void AddTo(IServiceCollection services)
    {
        var codec = new ProtobufCodec();
        services.AddSingleton<IGeneralizedCodec>(codec).AddSingleton<IGeneralizedCopier>(codec).AddSingleton<ITypeFilter>(codec);
    }

    public bool IsSupportedType(Type type) => type == typeof(ProtobufCodec) || (type.IsClass && typeof(IMessage).IsAssignableFrom(type));

    public bool? IsTypeAllowed(Type type) => IsSupportedType(type) ? true : null;

    public object? DeepCopy(object? input, CopyContext context) => input;

    public void WriteField<TBufferWriter>(ref Writer<TBufferWriter> writer, uint fieldIdDelta, Type? expectedType, object? value)
        where TBufferWriter : IBufferWriter<byte>
    {
        if (ReferenceCodec.TryWriteReferenceField(ref writer, fieldIdDelta, expectedType, value))
            return;
        writer.WriteFieldHeader(fieldIdDelta, expectedType, typeof(ProtobufCodec), WireType.TagDelimited);
        TypeSerializerCodec.WriteField(ref writer, 0, value!.GetType());
        ByteArrayCodec.WriteField(ref writer, 1, ((IMessage)value).ToByteArray());
        writer.WriteEndObject();
    }

    public object? ReadValue<TInput>(ref Reader<TInput> reader, Field field)
    {
        if (field.IsReference)
            return ReferenceCodec.ReadReference(ref reader, field.FieldType);
        var reference = ReferenceCodec.CreateRecordPlaceholder(reader.Session);
        var type = TypeSerializerCodec.ReadValue(ref reader, reader.ReadFieldHeader())!;
        var bytes = ByteArrayCodec.ReadValue(ref reader, reader.ReadFieldHeader());
        reader.ReadFieldHeader();
        var message = parsers.GetOrAdd(type, static type => ((IMessage)Activator.CreateInstance(type)!).Descriptor.Parser).ParseFrom(bytes);
        ReferenceCodec.RecordObject(reader.Session, message, reference);
        return message;
    }
}
