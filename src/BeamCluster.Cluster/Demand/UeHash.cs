using System.Buffers.Binary;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;

namespace BeamCluster.Cluster;

/// <summary>
/// Hashes UE ids under a cluster's secret key, with SipHash-2-4 (Aumasson and Bernstein, 2012). HMAC would cost more than
/// all the rest of a report's way, and .NET has no SipHash.
/// </summary>
internal sealed class UeHash(byte[] key)
{
    public const int MaxIdLength = 256;

    private static readonly StoreKey KeyRecord = new("secret", "ue-hash");

    private readonly ulong low = BinaryPrimitives.ReadUInt64LittleEndian(key);
    private readonly ulong high = BinaryPrimitives.ReadUInt64LittleEndian(key.AsSpan(8));

    /// <summary>Reads the cluster's key, which the first process to need it makes.</summary>
    public static async Task<UeHash> LoadAsync(IStore store)
    {
        while (true)
        {
            if (await store.ReadAsync(KeyRecord) is { } entry)
                return new(entry.Data);
            try
            {
                await store.WriteAsync(StoreWrite.Put(KeyRecord, 0, RandomNumberGenerator.GetBytes(16)));
            }
            catch (StoreConflictException)
            {
                // Another process made it first.
            }
        }
    }

    /// <summary>Zero for an empty id, and never for another.</summary>
    public ulong Of(string id)
    {
        if (id.Length == 0)
            return 0;
        Span<byte> bytes = stackalloc byte[3 * Math.Min(id.Length, MaxIdLength)];
        return Math.Max(Of(bytes[..Encoding.UTF8.GetBytes(id, bytes)]), 1);
    }

    public ulong Of(ReadOnlySpan<byte> message)
    {
        var state = new State(low ^ 0x736f6d6570736575, high ^ 0x646f72616e646f6d, low ^ 0x6c7967656e657261, high ^ 0x7465646279746573);
        var last = (ulong)message.Length << 56;
        for (; message.Length >= 8; message = message[8..])
            state.Absorb(BinaryPrimitives.ReadUInt64LittleEndian(message));
        for (var i = 0; i < message.Length; i++)
            last |= (ulong)message[i] << (8 * i);
        state.Absorb(last);
        state.C ^= 0xff;
        state.Mix(4);
        return state.A ^ state.B ^ state.C ^ state.D;
    }

    private record struct State(ulong A, ulong B, ulong C, ulong D)
    {
        public void Absorb(ulong word)
        {
            D ^= word;
            Mix(2);
            A ^= word;
        }

        public void Mix(int rounds)
        {
            for (var round = 0; round < rounds; round++)
            {
                (A, C) = (A + B, C + D);
                (B, D) = (BitOperations.RotateLeft(B, 13) ^ A, BitOperations.RotateLeft(D, 16) ^ C);
                (A, C) = (BitOperations.RotateLeft(A, 32) + D, C + B);
                (B, D) = (BitOperations.RotateLeft(B, 17) ^ C, BitOperations.RotateLeft(D, 21) ^ A);
                C = BitOperations.RotateLeft(C, 32);
            }
        }
    }
}
