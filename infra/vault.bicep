// Holds the admin key. The app may read that one secret, and nothing else.
param name string
param location string
param tags object
param principalId string

@secure()
param adminKey string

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

  resource secret 'secrets' = {
    name: 'hvac-admin-key'
    properties: { value: adminKey }
  }
}

resource reader 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: vault::secret
  name: guid(vault::secret.id, principalId, keyVaultSecretsUser)
  properties: {
    principalId: principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', keyVaultSecretsUser)
  }
}

// With its version, a new key changes the app's setting, which restarts the app. Without, the old key could live on for a day.
output adminKeyUri string = vault::secret.properties.secretUriWithVersion
