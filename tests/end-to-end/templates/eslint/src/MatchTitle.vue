<template>
  <h1>The final</h1>
</template>
