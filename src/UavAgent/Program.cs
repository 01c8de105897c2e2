using UavAgent.Commands;

return await CommandLine.RunAsync(args);
