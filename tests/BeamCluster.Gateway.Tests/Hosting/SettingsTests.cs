using BeamCluster.Beamforming;
using BeamCluster.Cluster;
using Microsoft.Extensions.Configuration;

namespace BeamCluster.Gateway.Tests;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("Listen=0.0.0.0:5080", "--listen is 0.0.0.0:5080, but must be on loopback")]
    [InlineData("Listen=[::]:5080 RequireTokens=true", "must be on loopback without --certificate")]
    [InlineData("Listen=5080", "must be an IP address and a port")]
    [InlineData("Listen=127.0.0.1", "must be an IP address and a port")]
    [InlineData("Listen=127.0.0.1:70000", "must be an IP address and a port")]
    [InlineData("Role=gateway", "--role is gateway, but must be all without --postgres")]
    [InlineData("Role=7", "--role is 7, but must be one of all, silo, gateway")]
    [InlineData("SiloPort=many", "--silo-port is many, but must be a whole number")]
    [InlineData("RequireToken=true", "BeamCluster:RequireToken is set, but must be one of")]
    [InlineData("AllowedOrigins=https://a.example,*", "--allowed-origins is *")]
    [InlineData("Postgres=Host=db AdvertisedAddress=192.0.2.1", "must be on loopback without --cluster-certificate or --insecure")]
    [InlineData("Postgres=Host=db AdvertisedAddress=0.0.0.0", "--advertised-address is 0.0.0.0")]
    [InlineData("ClusterCertificate=a.pem", "--cluster-ca is missing")]
    [InlineData("ProbeTimeoutSeconds=NaN", "--probe-timeout-seconds is NaN")]
    public void A_wrong_setting_is_named_with_its_rule(string settings, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Read(settings)).Message);

    [Theory]
    [InlineData("Listen=localhost:5080", false)]
    [InlineData("Listen=[::1]:5080 RequireTokens=true", true)]
    [InlineData("Listen=0.0.0.0:5080 Certificate=a.pem", true)]
    [InlineData("Listen=0.0.0.0:5080 Insecure=true", false)]
    [InlineData("Listen=0.0.0.0:5080 Insecure=true RequireTokens=true", true)]
    public void Tokens_are_required_off_loopback_unless_waived(string settings, bool required) => Assert.Equal(required, Read(settings).TokensRequired);

    [Fact]
    public void A_list_may_be_an_array_or_have_commas()
    {
        Assert.Equal(["a", "b"], Read("AllowedHosts=a,b").AllowedHosts);
        Assert.Equal(["a", "b"], Read("AllowedHosts:0=a AllowedHosts:1=b").AllowedHosts);
    }

    [Theory]
    [InlineData("Host=db;Port=5433;Password=hunter2;Database=beam")]
    [InlineData("postgresql://user:hunter2@db:5433/beam?sslmode=verify-full")]
    public void A_database_is_named_without_its_password(string connection)
    {
        Assert.Equal("the database beam at db:5433", PostgresDatabase.Describe(connection));
        Assert.DoesNotContain("hunter2", new ServerSettings { Postgres = connection }.ToString());
        Assert.DoesNotContain("hunter2", Assert.Throws<InvalidInputException>(() => PostgresDatabase.Describe($"{connection};&hunter2=1")).Message);
    }

    private static ServerSettings Read(string pairs)
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(pairs.Split(' ').Select(pair => pair.Split('=', 2)).ToDictionary(pair => $"BeamCluster:{pair[0]}", string? (pair) => pair[1]));
        var (settings, rules) = (SettingsReader.Read(configuration.Build()), new InputRules());
        settings.Check(rules);
        rules.ThrowIfBroken();
        return settings;
    }
}
