using BeamCluster.V1;
using static Microsoft.Playwright.Assertions;

namespace BeamCluster.Gateway.Tests;

[Collection(typeof(InBrowser))]
public sealed class SignInTests(Chromium chromium, LockedServer locked) : IClassFixture<LockedServer>
{
    [Fact]
    public async Task Each_role_gets_what_it_may_do_at_the_link_that_it_came_by()
    {
        var (cell, _) = await new CellBench(locked.Admin).CreateServingAsync(10, CellAt(5.00));
        await using var tab = await Tab.OpenAsync(chromium, locked.Server, $"cells/{cell.CellId}");
        var refused = 0;
        tab.Page.Response += (_, response) => refused += response.Status == 403 ? 1 : 0;

        await SignInAsync(tab, "bc_wrong");
        await tab.SeesAsync("unknown or revoked");
        await SignInAsync(tab, (await locked.NewTokenAsync(Role.Ingest)).Secret);
        await tab.SeesAsync("may not read");

        await SignInAsync(tab, (await locked.NewTokenAsync(Role.Viewer)).Secret);
        await Expect(tab.Field("Height m")).ToBeDisabledAsync();
        await Expect(tab.Button("Pin").Or(tab.Link("What if…"))).ToHaveCountAsync(0);
        await tab.Link("What if").ClickAsync();
        await tab.SeesAsync("may not run a what-if");
        await tab.Link("Plans").ClickAsync();
        await tab.SeesAsync("may not start a plan");

        await tab.Button("Sign out").ClickAsync();
        await SignInAsync(tab, (await locked.NewTokenAsync(Role.Planner)).Secret);
        await tab.Button("Start the plan").ClickAsync();
        await tab.SeesAsync("Applying needs an admin token.");

        await tab.Button("Sign out").ClickAsync();
        await SignInAsync(tab, locked.AdminSecret);
        await Expect(tab.Button("Apply…").First).ToBeVisibleAsync();
        Assert.Equal(0, refused);
        Assert.DoesNotContain(locked.AdminSecret, await tab.Page.EvaluateAsync<string>("location.href + document.cookie + JSON.stringify(localStorage) + document.body.textContent"));
    }

    [Fact]
    public async Task A_token_for_one_cell_sees_only_that_and_is_signed_out_when_revoked()
    {
        var bench = new CellBench(locked.Admin);
        var ((own, _), other) = (await bench.CreateServingAsync(-20, CellAt(5.02)), await bench.CreateAsync(CellAt(5.04)));
        var token = await locked.NewTokenAsync(Role.Viewer, own.CellId);
        await using var tab = await Tab.OpenAsync(chromium, locked.Server, "network");
        await SignInAsync(tab, token.Secret);
        await tab.SeesAsync("limited to some cells");
        await Expect(tab.Region("Cells").Locator("a")).ToHaveTextAsync([own.CellId]);
        await Wait.ForAsync(tab.DrawnBearingAsync, drawnDeg => Math.Abs(drawnDeg + 20) < 3);
        await tab.GoAsync($"cells/{other.CellId}");
        await tab.SeesAsync("is not for the cell");

        await new V1.AccessService.AccessServiceClient(locked.Admin).RevokeTokenAsync(new() { Name = token.Token.Name });
        await tab.SeesAsync("You were signed out");
    }

    private static Cell CellAt(double longitude) => new(CellBench.NewCell()) { Longitude = longitude };

    private static async Task SignInAsync(Tab tab, string secret)
    {
        await tab.Field("Access token").FillAsync(secret);
        await tab.Field("Access token").PressAsync("Enter");
    }
}
