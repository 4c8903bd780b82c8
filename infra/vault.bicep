// Holds the app's secrets, and nothing else. The app may read them.
param name string
param location string
param tags object
param principalId string

@secure()
param adminKey string

@secure()
param alertUrl string

@secure()
param weatherKey string

var keyVaultSecretsUser = '4633458b-17de-408a-b874-0445c86b69e6'

resource vault 'Microsoft.KeyVault/vaults@2024-11-01' = {
  name: name
  location: location
  tags: tags
  properties: {
    tenantId: subscription().tenantId
    sku: { family: 'A', name: 'standard' }
    enableRbacAuthorization: true
  }
}

// A role takes minutes to reach the vault, so it is granted first, and await-secrets waits for it.
resource reader 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: vault
  name: guid(vault.id, principalId, keyVaultSecretsUser)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', keyVaultSecretsUser)
  }
}

resource admin 'Microsoft.KeyVault/vaults/secrets@2024-11-01' = {
  parent: vault
  name: 'hvac-admin-key'
  properties: { value: adminKey }
  dependsOn: [reader]
}

resource alert 'Microsoft.KeyVault/vaults/secrets@2024-11-01' = if (!empty(alertUrl)) {
  parent: vault
  name: 'hvac-alert-url'
  properties: { value: alertUrl }
}

resource weather 'Microsoft.KeyVault/vaults/secrets@2024-11-01' = if (!empty(weatherKey)) {
  parent: vault
  name: 'hvac-weather-key'
  properties: { value: weatherKey }
}

func referenceTo(uri string) string => empty(uri) ? '' : '@Microsoft.KeyVault(SecretUri=${uri})'

// With its version, a new secret changes the app's setting, which restarts the app. Without, the old could live on for a day.
output settings object = {
  HVAC_ADMIN_KEY: referenceTo(admin.properties.secretUriWithVersion)
  HVAC_ALERT_URL: referenceTo(alert.?properties.secretUriWithVersion ?? '')
  HVAC_WEATHER_KEY: referenceTo(weather.?properties.secretUriWithVersion ?? '')
}
