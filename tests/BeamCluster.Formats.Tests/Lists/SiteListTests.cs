using BeamCluster.Beamforming;

namespace BeamCluster.Formats.Tests;

public sealed class SiteListTests
{
    private const string Header = "cell_id,latitude,longitude,azimuth_deg,height_m\n";

    [Fact]
    public void Bordeaux_is_88_cells_with_their_heights_and_azimuths()
    {
        var path = Repository.OutsideData("bordeaux/emitters.csv");
        var expected = File.ReadLines(path).Skip(1).Select(line => line.Replace(',', '.').Split(';'))
            .Select(row => (row[0], Number(row[5]), Number(row[6]), Number(row[25]), Number(row[26]), 2600.0));
        using var file = InputFile.Open(path);
        var cells = SiteList.Read(file, new()).Items;
        Assert.Equal(88, cells.Count);
        Assert.Equal(
            expected, cells.Select(cell => (cell.CellId, cell.AzimuthDeg, cell.HeightM, cell.Latitude, cell.Longitude, cell.FrequencyMhz)));

        static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
    }

    [Fact]
    public void An_anfr_row_without_an_azimuth_needs_the_users_word()
    {
        const string Anfr =
            "\uFEFFEMETTEUR ID;SYSTEME TELECOM;ANTENNE ID;AZIMUT ANTENNE;ALTITUDE ANTENNE;COR_NB_DG_LAT;COR_NB_MN_LAT;COR_NB_SC_LAT;COR_CD_NS_LAT;" +
            "COR_NB_DG_LON;COR_NB_MN_LON;COR_NB_SC_LON;COR_CD_EW_LON\n7;LTE 800;1;55;21,5;45;30;0;N;1;15;0;W\n8;FH;2;;9;45;30;0;N;1;15;0;E\n";
        Samples.IsRefused(() => Read(Anfr), "line 3, column \"AZIMUT ANTENNE\" is empty", "--sectors 3", "--skip-bad-rows");

        var reading = Read(Anfr, new() { SkipBadRows = true });
        Assert.Equal(
            [new V1.Cell { CellId = "7", Latitude = 45.5, Longitude = -1.25, AzimuthDeg = 55, HeightM = 21.5, FrequencyMhz = 800 }],
            reading.Items);
        Assert.Equal(reading.Items, Read(Anfr.Replace(' ', '\u00A0'), new() { SkipBadRows = true }).Items);
        Assert.Equal(1, reading.SkippedCount);
        Assert.Contains("height_m = \"ALTITUDE ANTENNE\"", reading.Notes[0]);
        Assert.Contains(reading.Notes, note => note.StartsWith("Skipped 1 row (no azimuth)", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData("radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,averageSignal\n")]
    public void OpenCellId_has_longitude_first_and_no_azimuth(string header)
    {
        var text = header + "LTE,208,1,500,77,0,2.35,48.85,1000,9,1,1459692000,1459692000,0\n";
        Samples.IsRefused(() => Read(text), "must have azimuth_deg", "--sectors 3");
        var cells = Read(text, sites: new() { Sectors = 3, Defaults = new() { AzimuthDeg = 150 } }).Items;
        Assert.Equal(
            [("208-1-500-77-1", 150), ("208-1-500-77-2", 270), ("208-1-500-77-3", 30.0)],
            cells.Select(cell => (cell.CellId, cell.AzimuthDeg)));
        Assert.All(cells, cell => Assert.Equal((48.85, 2.35, false), (cell.Latitude, cell.Longitude, cell.HasHeightM)));
    }

    [Fact]
    public void Maveric_columns_are_known() => Assert.Equal(
        [new V1.Cell { CellId = "c1", Latitude = 35.69, Longitude = 139.7, AzimuthDeg = 120, FrequencyMhz = 2100 }],
        Read("cell_id,cell_name,cell_lat,cell_lon,cell_az_deg,cell_carrier_freq_mhz\nc1,North,35.69,139.7,120,2100").Items);

    [Fact]
    public void Units_are_converted()
    {
        var cell = Read("id,lat,lon,az,Height (ft),Power [W],freq_ghz,rows,columns,beams\na,1,2,3,100,40,3.5,2,8.0,4").Items.Single();
        Assert.Equal((30.48, 3500, 2, 8, 4), (cell.HeightM, cell.FrequencyMhz, cell.Array.Rows, cell.Array.Columns, cell.BeamCount));
        Assert.Equal(46.0206, cell.PowerDbm, 1e-4);
        Assert.Equal(
            3.048,
            Read(Header + "a,1,2,3,10", new() { Units = new Dictionary<string, string> { ["height_m"] = "ft" } }).Items[0].HeightM,
            1e-12);
    }

    [Fact]
    public void Only_the_plausible_reading_of_a_grouped_number_is_taken()
    {
        var cell = Read("id;lat;lon;az;height;frequency\na;14,674;-17,428;120,500;17,400;1.800").Items.Single();
        Assert.Equal(
            (14.674, -17.428, 120.5, 17.4, 1800), (cell.Latitude, cell.Longitude, cell.AzimuthDeg, cell.HeightM, cell.FrequencyMhz));

        Assert.Equal(120.5, Read("id;lat;lon;az\na;1;2;120.500", new() { DecimalMark = DecimalMark.Comma }).Items[0].AzimuthDeg);

        const string Hotspots = "lat;lon;users\n1.5;2.5;1,234";
        Samples.IsRefused(
            () => HotspotList.Read(Samples.Text(Hotspots), new()), "line 2, column \"users\" is 1,234", "1.234 or 1234", "--decimal-mark");
        Assert.Equal(1234, HotspotList.Read(Samples.Text(Hotspots), new() { DecimalMark = DecimalMark.Point }).Items[0].Users);
        Assert.Equal(1.234, HotspotList.Read(Samples.Text(Hotspots), new() { DecimalMark = DecimalMark.Comma }).Items[0].Users);
    }

    [Theory]
    [InlineData(Header + "a,1,2,3,tall", "line 2, column \"height_m\" is tall, but must be a number")]
    [InlineData(Header + "a,1,2,3,NaN", "must be a number")]
    [InlineData(Header + "a,1,2,3,30 dBm", "one of m, km")]
    [InlineData(Header + "a,1,2,3,17,4", "line 2 is a row of 6 fields")]
    [InlineData(Header + "a,1,2,30", "line 2 is a row of 4 fields")]
    [InlineData(Header + "a,139.7,35.7,3,4", "probably swapped")]
    [InlineData(Header + "a,2 W,44 N,3,4", "column \"latitude\" is 2 W, but must be degrees")]
    [InlineData(Header + "a,6422060,417189,3,4", "--crs")]
    [InlineData(Header + "a,0,0,3,4", "0, 0")]
    [InlineData(Header + ",1,2,3,4", "column \"cell_id\" is empty")]
    [InlineData(Header + "2.08011E+14,1,2,3,4", "spreadsheet")]
    [InlineData(Header + "a,1,2,3,4\na,1,2,123,4", "line 3, column \"cell_id\" is a, but must be unique: line 2")]
    [InlineData(Header + "\"a,1,2,3,4\nb,1,2,3,4\nc\",1,2,3,4", "line 2 is a row with an opening quote")]
    [InlineData("id,lat,lon,azimuth,bearing\na,1,2,3,4", "azimuth_deg is \"azimuth\" or \"bearing\", but must be one column. Choose, as in --column azimuth_deg=\"azimuth\"")]
    [InlineData("id,lat,lon,az,height (yd)\na,1,2,3,4", "--unit height_m=UNIT")]
    [InlineData("id,lat,lon,az,height_m (ft)\na,1,2,3,4", "stated twice")]
    [InlineData("id,lat,Longitude (W),az\na,1,-2,3", "--unit longitude=deg")]
    [InlineData("id,x,y,az\na,10,20,3", "--origin")]
    [InlineData("id,lat,lon,az,beams\na,1,2,3,2.5", "whole number")]
    [InlineData("id,lat,lon,az,hardware.bits\na,1,2,3,6", "must be one of hardware.phase_bits")]
    [InlineData("""{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]},"properties":{"id":"a","az":1}}""" + "\n" + """{"type":"Feature","geometry":{"type":"Polygon"}}""", "line 2 is a feature whose geometry is polygon")]
    public void What_could_be_misread_is_refused_by_line_and_column(string text, string message) =>
        Samples.IsRefused(() => Read(text), message);

    [Fact]
    public void A_rule_of_the_api_names_the_line() => Samples.IsRefused(
        () => Read(
            Header + "a,1,2,3,4\nb,1,2,3,-4",
            sites: new() { Check = cell => _ = cell.HeightM > 0 ? 0 : throw new InvalidInputException("height_m", cell.HeightM, "must be above 0") }),
        "line 3, column \"height_m\" is -4, but must be above 0");

    [Fact]
    public void The_user_can_name_join_and_number_columns()
    {
        V1.Cell[] expected = [new() { CellId = "s-1", Latitude = 4, Longitude = 5, AzimuthDeg = 6 }];
        Assert.Equal(
            expected,
            Read(
                "Site,Sec,N,E,Dir°,height\ns,1,4,5,6,99",
                Columns("cell_id=site+sec", "latitude=N", "longitude=E", "azimuth_deg=Dir°", "height_m=")).Items);
        Assert.Equal(expected, Read("s;1;4;5;6", Columns("cell_id=#1+#2", "latitude=#3", "longitude=#4", "azimuth_deg=#5")).Items);
        Samples.IsRefused(() => Read(Header + "a,1,2,3,4", Columns("tilt_deg=Tilt")), "--column tilt_deg is \"Tilt\"", "cell_id, latitude");

        static TableOptions Columns(params string[] pairs) =>
            new() { Columns = pairs.Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]) };
    }

    [Fact]
    public void The_json_of_a_cell_keeps_all_its_settings()
    {
        var cell = V1.Cell.Parser.ParseJson("""
            {"cellId":"a","latitude":1,"longitude":2,"azimuthDeg":3,"beamCount":3,"array":{"rows":2,"elementPattern":{"standard":"STANDARD_PATTERN_ISOTROPIC"}},
             "hardware":{"failedElements":[1,5],"phaseOnly":true},"optimization":{"interval":"0.5s","solver":{"seed":"7"}},"quietDirections":[{"azimuthDeg":10,"maxGainDb":-5}]}
            """);
        Assert.Equal([cell], Read(new V1.ListCellsResponse { Cells = { cell }, TotalSize = 1 }.ToString()).Items);

        var copy = new V1.Cell { CellId = "a" };
        foreach (var (path, value) in SettingPaths.Describe(cell).Skip(1))
            SettingPaths.Set(copy, path, value);
        Assert.Equal(cell, copy);
    }

    // The metres are proj4js 2.23's.
    [Theory]
    [InlineData("EPSG:2154", "417189.457,6422060.315", 44.84, -0.58)]
    [InlineData("2154", "1018950.899,7064972.283", 50.6, 7.5)]
    [InlineData("EPSG:32630", "691263.505,4968025.688", 44.84, -0.58)]
    [InlineData("EPSG:32756", "334416.394,6251925.360", -33.86, 151.21)]
    [InlineData("EPSG:25832", "798473.802,5827979.188", 52.52, 13.4)]
    [InlineData("EPSG:3857", "-1940298.725,1651197.928", 14.67, -17.43)]
    [InlineData("EPSG:4326", "-17.43,14.67", 14.67, -17.43)]
    public void Projected_metres_become_degrees(string crs, string position, double latitude, double longitude)
    {
        var cell = Read($"id,x,y,az\na,{position},0", new() { Crs = crs }).Items.Single();
        Assert.Equal(latitude, cell.Latitude, 1e-7);
        Assert.Equal(longitude, cell.Longitude, 1e-7);
    }

    [Fact]
    public void Local_metres_count_from_the_origin()
    {
        // At the equator a degree is 111,319.5 m east and 110,574.3 m north.
        var cell = Read("id,east_m,north_m,az\na,1113.195,-1105.743,0", new() { Origin = "0,10" }).Items.Single();
        Assert.Equal(-0.01, cell.Latitude, 1e-6);
        Assert.Equal(10.01, cell.Longitude, 1e-6);
    }

    private static ListReading<V1.Cell> Read(string text, TableOptions? table = null, SiteListOptions? sites = null) =>
        SiteList.Read(Samples.Text(text), table ?? new(), sites);
}
