<script lang="ts">
  let { label = 'Working…', size = 16 }: { label?: string; size?: number } = $props();
</script>

<span role="status" aria-label={label} style:width="{size}px" style:height="{size}px"></span>

<style>
  span {
    display: inline-block;
    flex: none;
    border: 2px solid currentcolor;
    border-right-color: transparent;
    border-radius: 50%;
    animation: turn 0.8s steps(16) infinite;
  }

  @keyframes turn {
    to {
      rotate: 1turn;
    }
  }
</style>
