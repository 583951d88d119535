using System.Net.Http.Json;
using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Web;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Daemon;

/// <summary>The command line's end of the control channel.</summary>
internal sealed class ControlClient(DevnetFolder folder)
{
    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_statusLimit = TimeSpan.FromMinutes(1);

    /// <summary>Waits for a devnet that is still starting, and after <c>down</c> until all of it has ended.</summary>
    public async Task<DevnetStatus> SendAsync(ControlRequest request, CancellationToken cancellation)
    {
        var reply = await PostAsync(await FindAsync(cancellation), request, cancellation);
        if (reply.Status is not { } status)
        {
            var message = reply.Error ?? "The devnet's answer is not one that this version of Exchange knows.";
            throw reply.IsBadInput ? new BadInputException(message) : new RefusedException(message);
        }

        while (request.Verb == ControlVerb.Down && FolderLock.IsHeld(folder))
        {
            await Task.Delay(s_poll, cancellation);
        }

        return status;
    }

    // Only the lock proves that a devnet runs: a killed devnet leaves its address behind, and the port may be reused.
    private async Task<ControlAddress> FindAsync(CancellationToken cancellation)
    {
        while (FolderLock.IsHeld(folder))
        {
            try
            {
                var address = SafeFile.ReadJson<ControlAddress>(folder.ControlFile, ControlAddress.CurrentFormat);
                return address.Url is { IsAbsoluteUri: true, IsLoopback: true }
                    ? address
                    : throw new BadInputException(
                        "The file is damaged: its address is not local.", file: folder.ControlFile);
            }
            catch (FileNotFoundException)
            {
                await Task.Delay(s_poll, cancellation);
            }
        }

        if (File.Exists(folder.StateFile))
        {
            throw new RefusedException(
                $"The devnet in {folder.Name} is not running. Resume it with {folder.Command("up")}.");
        }

        throw new BadInputException(
            $"There is no devnet in {folder.Name}.",
            folder.Files.HasDeployment
                ? "It holds a market on another chain, which `exchange wallet market` shows."
                : $"Start one with {folder.Command("up")}, or name its folder with --dir.");
    }

    private async Task<ControlReply> PostAsync(
        ControlAddress address, ControlRequest request, CancellationToken cancellation)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            Timeout = request.Verb == ControlVerb.Status ? s_statusLimit : Timeout.InfiniteTimeSpan,
        };
        http.DefaultRequestHeaders.TryAddWithoutValidation(LoopbackServer.IntentHeader, address.Secret);
        try
        {
            var url = new Uri(address.Url, ControlRoutes.Path);
            using var response = await http.PostAsJsonAsync(url, request, Output.JsonStyle, cancellation);
            return await response.Content.ReadFromJsonAsync<ControlReply>(Output.JsonStyle, cancellation) ?? new();
        }
        catch (Exception error) when (
            error is HttpRequestException or JsonException or IOException or TaskCanceledException
            && !cancellation.IsCancellationRequested)
        {
            throw new RefusedException(
                $"The devnet in {folder.Name} stopped answering. If it has ended, run {folder.Command("up")}.",
                error);
        }
    }
}
