targetScope = 'subscription'

@description('Names the resource group, and sets this deployment apart from others.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers the Flex Consumption plan.')
@minLength(1)
param location string

@description('The key that may do everything. It is kept in Key Vault.')
@secure()
@minLength(32)
param adminKey string

@description('Who is told when the timer falls silent. Without an address, the alert shows in the portal only.')
param alertEmail string = ''

@description('A webhook that hears of each change in a building\'s health. It is kept in Key Vault.')
@secure()
param alertUrl string = ''

@description('The key of an Open-Meteo subscription. It is kept in Key Vault.')
@secure()
param weatherKey string = ''

@description('Instances that are kept warm for planning. With 0, nothing is paid while idle, and each slot starts cold.')
@minValue(0)
param alwaysReadyInstances int = 1

@description('How long rows, plans and histories are kept after they were stored.')
@minValue(1)
param retentionDays int = 90

var suffix = uniqueString(subscription().id, environmentName, location)
var tags = { 'azd-env-name': environmentName }

resource group 'Microsoft.Resources/resourceGroups@2024-11-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module identity 'identity.bicep' = {
  scope: group
  params: { name: 'id-hvac-${suffix}', location: location, tags: tags }
}

module storage 'storage.bicep' = {
  scope: group
  params: { name: 'sthvac${suffix}', location: location, tags: tags, principalId: identity.outputs.principalId }
}

module vault 'vault.bicep' = {
  scope: group
  params: {
    name: 'kv-hvac-${suffix}'
    location: location
    tags: tags
    principalId: identity.outputs.principalId
    adminKey: adminKey
    alertUrl: alertUrl
    weatherKey: weatherKey
  }
}

module monitoring 'monitoring.bicep' = {
  scope: group
  params: { suffix: suffix, location: location, tags: tags, alertEmail: alertEmail }
}

module app 'app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    tags: tags
    identityId: identity.outputs.id
    packagesUri: storage.outputs.packagesUri
    alwaysReadyInstances: alwaysReadyInstances
    settings: {
      // The host and the service both read these, so they cannot name different accounts.
      AzureWebJobsStorage__credential: 'managedidentity'
      AzureWebJobsStorage__clientId: identity.outputs.clientId
      AzureWebJobsStorage__accountName: storage.outputs.name
      APPLICATIONINSIGHTS_CONNECTION_STRING: monitoring.outputs.connectionString
      ...vault.outputs.settings
      HVAC_RETENTION_DAYS: string(retentionDays)
    }
  }
}

output HVAC_URL string = app.outputs.url
output HVAC_APP_RESOURCE string = uri(environment().resourceManager, app.outputs.id)
output AZURE_RESOURCE_GROUP string = group.name
