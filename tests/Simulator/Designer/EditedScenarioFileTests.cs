using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Designer;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Designer;

public sealed class EditedScenarioFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_new_file_starts_as_a_valid_scenario_and_is_not_written_until_saved()
    {
        var edited = EditedScenarioFile.For(_scratch.PathOf("new.yaml"));
        var (yaml, version) = edited.Read();

        Assert.Single(edited.Load(yaml).Participants);
        Assert.Null(version);
        Assert.Empty(Directory.EnumerateFileSystemEntries(_scratch.Folder));
    }

    [Fact]
    public void Every_template_is_a_valid_participant()
    {
        var edited = EditedScenarioFile.For(_scratch.PathOf("new.yaml"));
        var scenario = edited.Load(
            $"participants: [{string.Join(", ", ParticipantTemplate.All.Select(template => template.Yaml))}]");
        Assert.Equal(ParticipantTemplate.All.Count, scenario.Participants.Count);
    }

    [Fact]
    public void A_file_that_changed_on_disk_is_not_overwritten()
    {
        var edited = EditedScenarioFile.For(_scratch.Write("village.yaml", "name: first"));
        var (_, version) = edited.Read();
        _scratch.Write("village.yaml", "name: edited elsewhere");

        Assert.Throws<RefusedException>(() => edited.Save("name: second", version));
        Assert.Throws<RefusedException>(() => edited.Save("name: second", null));
        Assert.Equal("name: edited elsewhere", File.ReadAllText(edited.File));
    }

    [Fact]
    public void A_folder_of_meter_files_is_saved_beside_them()
    {
        _scratch.Write("meters/a.csv", "time,kwh\n2026-06-01T00:00Z,1\n2026-06-01T01:00Z,2\n");
        var edited = EditedScenarioFile.For(_scratch.PathOf("meters"));
        edited.Save(edited.Read().Yaml, null);

        Assert.Equal(_scratch.PathOf("meters/scenario.yaml"), edited.File);
        Assert.Equal("a", Assert.Single(edited.Load(edited.Read().Yaml).Participants).Name);
    }

    [Theory]
    [InlineData("../../outside.csv", "data/outside.csv")]
    [InlineData(@"C:\Users\me\my meter*.csv", "data/my_meter_.csv")]
    [InlineData(".hidden", "data/hidden")]
    public async Task A_dropped_file_lands_in_the_data_folder_whatever_its_name(string name, string expected)
    {
        Assert.Equal(expected, await KeepAsync(name, "1"));
        var written = Assert.Single(Directory.EnumerateFiles(_scratch.Folder, "*", SearchOption.AllDirectories));
        Assert.Equal(Path.GetFullPath(_scratch.PathOf($"a/b/{expected}")), written);
    }

    [Fact]
    public async Task A_dropped_file_never_replaces_another()
    {
        string[] paths = [await KeepAsync("m.csv", "1"), await KeepAsync("m.csv", "2"), await KeepAsync("m.csv", "1")];

        Assert.Equal(["data/m.csv", "data/m-2.csv", "data/m.csv"], paths);
        Assert.Equal("1", File.ReadAllText(_scratch.PathOf("a/b/data/m.csv")));
    }

    private async Task<string> KeepAsync(string name, string content)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(content));
        return await EditedScenarioFile.For(_scratch.PathOf("a/b/new.yaml")).KeepAsync(
            name, stream, TestContext.Current.CancellationToken);
    }
}
