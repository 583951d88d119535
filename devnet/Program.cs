using Exchange.Devnet.Commands;

// The first page is written without the parser, which takes longer to load than the runtime itself.
if (args is [] or ["--help" or "-h" or "-?" or "help"])
{
    Console.Out.Write(HelpLayout.FirstPage());
    return 0;
}

return CommandLine.Run(args is ["help", .. var topic] ? [.. topic, "--help"] : args);
