name: hvaccloud
infra:
  provider: bicep
  path: infra
services:
  service:
    project: src/Functions
    language: dotnet
    host: function
hooks:
  postprovision:
    shell: sh
    run: bash infra/await-secrets
