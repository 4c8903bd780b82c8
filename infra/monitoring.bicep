// Application Insights, and an alert for the one fault that the service cannot report itself: a timer that has stopped.
param suffix string
param location string
param tags object
param alertEmail string

var timerFunction = 'Tick'

resource workspace 'Microsoft.OperationalInsights/workspaces@2025-02-01' = {
  name: 'log-hvac-${suffix}'
  location: location
  tags: tags
  properties: {
    sku: { name: 'PerGB2018' }
    retentionInDays: 30
  }
}

resource insights 'Microsoft.Insights/components@2020-02-02' = {
  name: 'appi-hvac-${suffix}'
  location: location
  tags: tags
  kind: 'web'
  properties: {
    Application_Type: 'web'
    WorkspaceResourceId: workspace.id
  }
}

resource operators 'Microsoft.Insights/actionGroups@2023-01-01' = {
  name: 'ag-hvac-${suffix}'
  location: 'global'
  tags: tags
  properties: {
    enabled: true
    groupShortName: 'hvac'
    emailReceivers: empty(alertEmail) ? [] : [{ name: 'operator', emailAddress: alertEmail, useCommonAlertSchema: true }]
  }
}

// The timer fires twice an hour, so an hour without a good run is two slots without plans.
resource silentTimer 'Microsoft.Insights/scheduledQueryRules@2023-12-01' = {
  name: 'silent-timer-${suffix}'
  location: location
  tags: tags
  properties: {
    displayName: 'HvacCloud: the timer is silent'
    description: 'No slot has been queued for an hour. Gateways are about to hand their buildings back.'
    enabled: true
    severity: 1
    scopes: [insights.id]
    evaluationFrequency: 'PT15M'
    windowSize: 'PT1H'
    autoMitigate: true
    // A new workspace does not have the query's table yet.
    skipQueryValidation: true
    criteria: {
      allOf: [
        {
          query: 'requests | where name endswith "${timerFunction}" and success == true'
          timeAggregation: 'Count'
          operator: 'LessThan'
          threshold: 1
          failingPeriods: { numberOfEvaluationPeriods: 1, minFailingPeriodsToAlert: 1 }
        }
      ]
    }
    actions: { actionGroups: [operators.id] }
  }
}

output connectionString string = insights.properties.ConnectionString
