name: hvaccloud
infra:
  provider: bicep
  path: infra
services:
  service:
    project: src/Functions
    language: dotnet
    host: function
