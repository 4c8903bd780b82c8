using HvacCloud.Cli;

return await HvacProgram.RunAsync(args);
