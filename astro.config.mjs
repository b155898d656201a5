// For editors and `astro check`. The commands pass Astro their own config: see src/site/astro.ts.
export default { srcDir: './src/site' };
