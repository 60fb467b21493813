// Rulewire needs TypeScript 5.4 or later. Update the compiler: npm install --save-dev typescript@6
//
// An older one does not know NoInfer, and with skipLibCheck would accept any wrong manifest. So
// package.json leads it to this file, which exports nothing on purpose: each import then fails with
// "File ... is not a module", and the file's name says why. An error inside the file would not do,
// as skipLibCheck hides it.
